/* What must hold within one flash result. With phase fractions y_j = s_j rho_j / sum_k s_k rho_k,
 *
 *     sum_j s_j = 1,    sum_i x_ij = 1,    sum_j y_j x_ij = z_i,    sum_j y_j h_j = h. */
#include <math.h>

#include "orchestrator/conform/suite.h"

static const double rounding = 1e-8; /* a hundred times the tolerance that is asked for */

typedef void cell_check(mf_finding *finding, const mf_sample *sample, size_t cell);

static void check_solved_cells(mf_suite *suite, mf_finding finding, cell_check *check)
{
    const mf_sample *samples[] = {&suite->held, &suite->states};
    for (int i = 0; i < 2; i++)
        for (size_t cell = 0; cell < samples[i]->batch.count; cell++)
            if (mf_count(&finding, mf_is_solved(samples[i], cell)))
                check(&finding, samples[i], cell);
    mf_suite_report(suite, &finding);
}

/* A model's range need not be a box, so it may decline some states. */
static void note_status(mf_finding *finding, const mf_sample *sample, size_t cell)
{
    mf_cell_status status = mf_status_of(sample, cell);
    bool drawn = isfinite(*mf_entry(sample, MF_STATE, MF_X_H, cell));
    if (!mf_count(finding, drawn && status != MF_CELL_OUT_OF_RANGE))
        return;
    mf_note(finding, status != MF_CELL_OK, sample, cell, "the status is %s",
            mf_cell_status_names[status]);
    double residual = *mf_entry(sample, MF_OUTCOME, MF_OUTCOME_RESIDUAL, cell);
    mf_note(finding, !(residual >= 0 && residual <= rounding), sample, cell,
            "ok with a residual of %g", residual);
    for (mf_array array = MF_OUTCOME; array < MF_ARRAYS; array++)
        for (int row = 0; row < mf_rows(sample, array); row++)
            mf_note(finding, !isfinite(*mf_entry(sample, array, row, cell)), sample, cell,
                    "row %d of '%s' is not finite", row, mf_array_names[array]);
}

bool mf_check_statuses(mf_suite *suite, mf_error *error)
{
    (void)error;
    mf_finding finding = {.name = "statuses"};
    for (size_t cell = 0; cell < suite->states.batch.count; cell++) {
        note_status(&finding, &suite->held, cell);
        note_status(&finding, &suite->states, cell);
    }
    mf_suite_report(suite, &finding);
    return true;
}

static void note_range(mf_finding *finding, const mf_sample *sample, mf_array array, int row,
                       size_t cell, double low, double high)
{
    char name[MF_ROW_NAME_SIZE];
    double value = *mf_entry(sample, array, row, cell);
    mf_note(finding, fmax(fmax(low - value, value - high), 0) / fmax(fabs(value), 1), sample, cell,
            "%s is %g", mf_row_name(sample->fluid, array, row, name), value);
}

static void note_phase_bounds(mf_finding *finding, const mf_sample *sample, int j, size_t cell)
{
    const mf_fluid_info *fluid = sample->fluid;
    int first = mf_phase_row(fluid->n_components, j, 0);
    note_range(finding, sample, MF_VALUE, first + MF_PHASE_S, cell, 0, 1);
    mf_note(finding,
            !(mf_property_of(sample, j, MF_PHASE_RHO, cell) > 0 &&
              mf_property_of(sample, j, MF_PHASE_MU, cell) > 0),
            sample, cell, "the density or viscosity of %s is not positive", fluid->phases[j]);
    if (!(mf_property_of(sample, j, MF_PHASE_S, cell) > 0))
        return;
    note_range(finding, sample, MF_VALUE, first + MF_PHASE_KAPPA, cell, 0, INFINITY);
    double sum = 0;
    for (int i = 0; i < fluid->n_components; i++) {
        note_range(finding, sample, MF_VALUE, first + MF_PHASE_X + i, cell, 0, 1);
        sum += mf_property_of(sample, j, MF_PHASE_X + i, cell);
    }
    mf_note(finding, sum - 1, sample, cell, "the sum of x_%s", fluid->phases[j]);
}

static void note_bounds(mf_finding *finding, const mf_sample *sample, size_t cell)
{
    const mf_fluid_info *fluid = sample->fluid;
    note_range(finding, sample, MF_VALUE, MF_ROW_T, cell, fluid->T_range[0], fluid->T_range[1]);
    for (int i = 0; i < fluid->n_y; i++)
        note_range(finding, sample, MF_Y, i, cell, fluid->y[i].low, fluid->y[i].high);
    double sum = 0;
    for (int j = 0; j < fluid->n_phases; j++) {
        note_phase_bounds(finding, sample, j, cell);
        sum += mf_property_of(sample, j, MF_PHASE_S, cell);
    }
    mf_note(finding, sum - 1, sample, cell, "the sum of the saturations");
}

bool mf_check_bounds(mf_suite *suite, mf_error *error)
{
    (void)error;
    check_solved_cells(suite, (mf_finding){.name = "bounds", .limit = rounding}, note_bounds);
    return true;
}

static double molar_mean(const mf_sample *sample, int property, size_t cell)
{
    double sum = 0, moles = 0;
    for (int j = 0; j < sample->fluid->n_phases; j++) {
        double amount = mf_property_of(sample, j, MF_PHASE_S, cell) *
                        mf_property_of(sample, j, MF_PHASE_RHO, cell);
        sum += amount * mf_property_of(sample, j, property, cell);
        moles += amount;
    }
    return sum / moles;
}

static void note_balances(mf_finding *finding, const mf_sample *sample, size_t cell)
{
    for (int i = 0; i < sample->fluid->n_components; i++)
        mf_note(finding, molar_mean(sample, MF_PHASE_X + i, cell) - mf_fraction_of(sample, i, cell),
                sample, cell, "the phases' %s", sample->fluid->components[i]);
    double h = *mf_entry(sample, MF_OUTCOME, MF_OUTCOME_H, cell);
    double scale = mf_scale_of(sample, MF_STATE, MF_X_H, cell);
    mf_note(finding, (molar_mean(sample, MF_PHASE_H, cell) - h) / scale, sample, cell,
            "the phases' enthalpy");
    if (!sample->holds)
        mf_note(finding, (h - *mf_entry(sample, MF_STATE, MF_X_H, cell)) / scale, sample, cell,
                "the h of the outcome");
}

bool mf_check_balances(mf_suite *suite, mf_error *error)
{
    (void)error;
    check_solved_cells(suite, (mf_finding){.name = "balances", .limit = suite->options.accuracy},
                       note_balances);
    return true;
}
