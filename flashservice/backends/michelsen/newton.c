/* J_Y dY = -F. Since T and y_gas move together, the energy equation sets y_gas where Rachford and
 * Rice's cannot: in narrow boiling, and in a pure substance. */
#include "flashservice/backends/michelsen/newton.h"

#include "flashservice/backends/michelsen/phases.h"

enum { MOST_STEPS = 16 };

static const double longest_T_step = 0.1, longest_ln_K_step = 2; /* the first as a share of T */
/* Below this tangent-plane distance, a trace of the new phase is too poor an initial guess. */
static const double deep_distance = -0.5;
/* Above this |F| at the warm start, the stability test uses every initial guess. */
static const double far_norm = 1;

void mf_michelsen_step(mf_michelsen_cell *cell, double *dY)
{
    int n = mf_smooth_rows(cell);
    mf_michelsen_system system;
    mf_michelsen_assemble(&system, cell, 1);
    for (int column = 0; column <= n && cell->hold_T; column++)
        system.entry[MF_AT_T][column] = column == MF_AT_T;
    mf_michelsen_solve(&system, cell, 1);
    for (int row = 0; row < n; row++)
        dY[row] = -system.entry[row][n];
}

static double trusted_length(const mf_michelsen_cell *cell, const double *dY)
{
    double excess = mf_max(fabs(dY[MF_AT_T]) / (longest_T_step * cell->Y.T), 1);
    for (int i = 0; i < mf_nc(cell->mixture); i++)
        if (cell->z[i] > 0)
            excess = mf_max(excess, fabs(dY[MF_AT_LN_K + i]) / longest_ln_K_step);
    return 1 / excess;
}

static void take_step(mf_michelsen_cell *cell, const double *dY)
{
    mf_michelsen_state *Y = &cell->Y;
    const double *range = cell->mixture->T_range;
    double length = trusted_length(cell, dY);
    int major = mf_major_phase(cell);
    double minor = Y->y[1 - major] + length * (major == MF_LIQUID ? dY[MF_AT_Y] : -dY[MF_AT_Y]);
    if (!cell->hold_T)
        Y->T = mf_clamp(Y->T + length * dY[MF_AT_T], range[0], range[1]);
    if (Y->regime == MF_ONE_PHASE || !(minor > 0 && minor < 1)) {
        mf_michelsen_keep_one(cell, minor >= 1 ? 1 - major : major);
        return;
    }
    Y->y[1 - major] = minor;
    Y->y[major] = 1 - minor;
    for (int i = 0; i < mf_nc(cell->mixture); i++)
        Y->ln_K[i] =
            mf_clamp(Y->ln_K[i] + length * dY[MF_AT_LN_K + i], -MF_LN_K_LIMIT, MF_LN_K_LIMIT);
    mf_michelsen_evaluate(cell);
}

/* Near a critical point the error in y_gas far exceeds |F|, so one more step is taken. */
static bool needs_sharpening(const mf_michelsen_cell *cell, double tolerance)
{
    if (mf_phases_present(cell) == 1)
        return false;
    double factor = mf_critical_factor(&cell->phases[0], &cell->phases[1], mf_nc(cell->mixture));
    return cell->norm > mf_max(tolerance * factor, 1e-13);
}

bool mf_michelsen_converge(mf_michelsen_cell *cell, const mf_flash_options *options)
{
    int limit = options->iteration_limit < MOST_STEPS ? options->iteration_limit : MOST_STEPS;
    bool was_within = false;
    for (int steps = 0; isfinite(cell->norm); steps++) {
        bool within = cell->norm <= options->tolerance;
        if (within && (was_within || steps == limit || !needs_sharpening(cell, options->tolerance)))
            return mf_michelsen_name_phases(cell);
        if (steps == limit)
            break;
        double dY[MF_SMOOTH_ROWS];
        mf_michelsen_step(cell, dY);
        take_step(cell, dY);
        cell->iterations++;
        was_within = within;
    }
    return false;
}

static void drop_empty_phase(mf_michelsen_cell *cell)
{
    int major = mf_major_phase(cell);
    if (mf_phases_present(cell) == 2 && cell->Y.y[1 - major] == 0)
        mf_michelsen_keep_one(cell, major);
}

bool mf_michelsen_follow(mf_michelsen_cell *cell, const mf_flash_options *options)
{
    mf_trial_phase trial;
    drop_empty_phase(cell);
    bool far = cell->norm > far_norm;
    if (!mf_michelsen_converge(cell, options))
        return false;
    if (mf_michelsen_is_stable(cell, far, &trial))
        return true;
    if (mf_phases_present(cell) == 2 || trial.distance < deep_distance)
        return false;
    mf_michelsen_admit(cell, &trial);
    return mf_michelsen_converge(cell, options) && mf_michelsen_is_stable(cell, far, &trial);
}

/* Whether Newton's step would increase the amount of the phase that has just been added. */
static bool trace_grows(mf_michelsen_cell *cell)
{
    double dY[MF_SMOOTH_ROWS] = {0};
    mf_michelsen_step(cell, dY);
    return mf_major_phase(cell) == MF_LIQUID ? dY[MF_AT_Y] > 0 : dY[MF_AT_Y] < 0;
}

bool mf_michelsen_switch(mf_michelsen_cell *cell)
{
    mf_trial_phase trial;
    drop_empty_phase(cell);
    int name = mf_major_phase(cell);
    if (!mf_michelsen_name_phases(cell))
        return false;
    if (mf_phases_present(cell) == 2)
        return true;
    if (name != mf_major_phase(cell) && cell->norm > far_norm) /* its root of the cubic has gone */
        return false;
    if (mf_michelsen_is_stable(cell, false, &trial))
        return true;
    name = mf_major_phase(cell);
    mf_michelsen_admit(cell, &trial);
    if (!mf_michelsen_name_phases(cell))
        return false;
    if (trace_grows(cell))
        return true;
    /* The instability then comes from an unconverged T, unless the energy residual is small too. */
    mf_michelsen_keep_one(cell, name);
    return fabs(cell->F[MF_AT_T]) > -0.01 * trial.distance;
}
