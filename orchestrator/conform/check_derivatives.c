/* Derivatives against differences. Over a step d in X_j, a property or an unknown q changes by
 *
 *     ahead = q(X + d) - q(X),    behind = q(X) - q(X - d),
 *
 * and a derivative predicts d dq/dX_j. That must match their mean or, beside a kink, one of them.
 * If it matches none, but |ahead - behind| exceeds its error, q is not smooth there and the state
 * is skipped. Linearisations at X + d and X - d from the Y of X predict the mean through their
 * local Newton corrections; their own errors are even in d, and cancel. */
#include <math.h>

#include "orchestrator/conform/suite.h"

static const double step = 1e-5;             /* of the scale of X_j */
static const double least_derivative = 1e-2; /* scaled; the floor under relative errors */

typedef struct {
    int j;
    const mf_sample *centre;
    mf_sample ahead, behind, linearised[2];
} stencil;

/* The value plus its local Newton correction, which removes the local solver's error. */
static double refined(const mf_sample *sample, mf_array array, int row, size_t cell)
{
    return *mf_entry(sample, array, row, cell) +
           *mf_entry(sample, array == MF_Y ? MF_Y_CORRECTION : MF_CORRECTION, row, cell);
}

static double step_of(const stencil *s, size_t cell)
{
    return step * mf_scale_of(s->centre, MF_STATE, s->j, cell);
}

typedef double prediction(const stencil *s, mf_array array, int row, size_t cell);

static double by_derivative(const stencil *s, mf_array array, int row, size_t cell)
{
    int derivative_row = row * mf_rows(s->centre, MF_STATE) + s->j;
    return step_of(s, cell) * *mf_entry(s->centre, array == MF_Y ? MF_Y_DERIVATIVE : MF_DERIVATIVE,
                                        derivative_row, cell);
}

static double by_correction(const stencil *s, mf_array array, int row, size_t cell)
{
    return (refined(&s->linearised[0], array, row, cell) -
            refined(&s->linearised[1], array, row, cell)) /
           2;
}

/* Returns false if some row is not smooth enough to be checked. */
static bool judge(mf_finding *finding, const stencil *s, prediction *predict, mf_array array,
                  size_t cell)
{
    bool smooth = true;
    for (int row = 0; row < mf_rows(s->centre, array); row++) {
        double scale = mf_scale_of(s->centre, array, row, cell);
        if (!(scale > 0))
            continue;
        double here = refined(s->centre, array, row, cell), change = predict(s, array, row, cell);
        double ahead = refined(&s->ahead, array, row, cell) - here;
        double behind = here - refined(&s->behind, array, row, cell), mean = (ahead + behind) / 2;
        double miss = fmin(fabs(change - mean), fmin(fabs(change - ahead), fabs(change - behind)));
        double error = miss / (fabs(mean) + least_derivative * step * scale);
        char q[MF_ROW_NAME_SIZE], x[MF_ROW_NAME_SIZE];
        if (error > finding->limit && fabs(ahead - behind) > miss)
            smooth = false;
        else
            mf_note(finding, error, s->centre, cell, "d %s / d %s is %.6g, by differences %.6g",
                    mf_row_name(s->centre->fluid, array, row, q),
                    mf_row_name(s->centre->fluid, MF_STATE, s->j, x), change / step_of(s, cell),
                    mean / step_of(s, cell));
    }
    return smooth;
}

static bool keeps_phases(const stencil *s, size_t cell)
{
    unsigned phases = mf_phases_of(s->centre, cell);
    return mf_is_solved(s->centre, cell) && mf_is_solved(&s->ahead, cell) &&
           mf_is_solved(&s->behind, cell) && mf_phases_of(&s->ahead, cell) == phases &&
           mf_phases_of(&s->behind, cell) == phases;
}

static bool judge_linearisation(mf_finding *finding, const stencil *s, size_t cell)
{
    for (const mf_sample *side = s->linearised; side < s->linearised + 2; side++) {
        mf_cell_status status = mf_status_of(side, cell);
        if (status > MF_CELL_UNCONVERGED) {
            mf_note(finding, INFINITY, side, cell, "the status is %s",
                    mf_cell_status_names[status]);
            return true;
        }
        if (side->fluid->n_y > 0 && *mf_entry(side, MF_OUTCOME, MF_OUTCOME_ITERATIONS, cell) > 0)
            mf_note(finding, INFINITY, side, cell, "it iterates");
    }
    bool smooth = judge(finding, s, by_correction, MF_VALUE, cell);
    return judge(finding, s, by_correction, MF_Y, cell) && smooth;
}

enum { DERIVATIVES, Y_DERIVATIVES, CORRECTIONS, FINDINGS };

static bool check_direction(const mf_suite *suite, int j, mf_finding *findings, mf_error *error)
{
    stencil s = {.j = j, .centre = &suite->states};
    mf_sample *samples[] = {&s.ahead, &s.behind, &s.linearised[0], &s.linearised[1]};
    size_t count = s.centre->batch.count;
    bool ok = true;
    for (int i = 0; i < 4; i++) {
        *samples[i] = mf_suite_shifted(suite, j, i % 2 ? -step : step);
        samples[i]->wanted =
            MF_WANT(MF_VALUE) | MF_WANT(MF_CORRECTION) | MF_WANT(MF_Y) | MF_WANT(MF_Y_CORRECTION);
        for (size_t cell = 0; i >= 2 && cell < count; cell++)
            mf_copy_start(samples[i], cell, s.centre, cell);
        if (samples[i]->starts)
            samples[i]->options.iteration_limit = 0;
        ok = ok && mf_sample_flash(samples[i], suite->pool, error);
    }
    for (size_t cell = 0; ok && cell < count; cell++) {
        bool fit = step_of(&s, cell) > 0 && keeps_phases(&s, cell);
        mf_count(&findings[DERIVATIVES],
                 fit && judge(&findings[DERIVATIVES], &s, by_derivative, MF_VALUE, cell));
        mf_count(&findings[Y_DERIVATIVES],
                 fit && judge(&findings[Y_DERIVATIVES], &s, by_derivative, MF_Y, cell));
        mf_count(&findings[CORRECTIONS],
                 fit && judge_linearisation(&findings[CORRECTIONS], &s, cell));
    }
    for (int i = 0; i < 4; i++)
        mf_sample_free(samples[i]);
    return ok;
}

bool mf_check_derivatives(mf_suite *suite, mf_error *error)
{
    mf_finding findings[FINDINGS] = {
        {.name = "slopes", .limit = 1e-4},
        {.name = "dY/dX", .limit = 1e-4, .excuse = suite->states.fluid->n_y ? NULL : "no Y"},
        {.name = "linearising", .limit = 1e-4}};
    for (int j = 0; j < mf_rows(&suite->states, MF_STATE); j++)
        if (!check_direction(suite, j, findings, error))
            return false;
    for (int i = 0; i < FINDINGS; i++)
        mf_suite_report(suite, &findings[i]);
    return true;
}
