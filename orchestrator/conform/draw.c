/* The suite's states. Even cells come from a T, and odd ones from an h between those of the
 * coldest and the hottest state, which reaches a pure fluid's two-phase states. */
#include <math.h>

#include "orchestrator/conform/suite.h"

/* Pa and K: where most reservoirs lie. */
static const double usual_p[2] = {1e5, 3e7}, usual_T[2] = {310, 640};

/* In (0, 1), from the high bits of a linear congruential generator. */
static double uniform(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ((double)(*seed >> 12) + 0.5) * 0x1p-52;
}

static bool settle_range(double range[2], const double usual[2], const double valid[2],
                         const char *option, mf_error *error)
{
    if (range[1] > 0)
        return (range[0] >= valid[0] && range[1] <= valid[1]) ||
               mf_fail(error, MF_BAD_INPUT, "%s: %g to %g is not inside the fluid's %g to %g",
                       option, range[0], range[1], valid[0], valid[1]);
    range[0] = fmax(usual[0], valid[0]);
    range[1] = fmin(usual[1], valid[1]);
    if (range[0] >= range[1]) {
        range[1] = fmin(valid[1], 10 * fmax(valid[0], usual[1]));
        range[0] = fmax(valid[0], range[1] / 100);
    }
    double margin = pow(range[1] / range[0], 0.02);
    range[0] = fmax(range[0], valid[0] * margin);
    range[1] = fmin(range[1], valid[1] / margin);
    return true;
}

/* Uniform on the simplex; but of eight, two are rich in one component and one lacks one. */
static void draw_composition(mf_sample *sample, size_t cell, uint64_t *seed)
{
    int n = sample->fluid->n_components, chosen = (int)(uniform(seed) * n);
    double z[MF_MAX_COMPONENTS], sum = 0, kind = 8 * uniform(seed);
    for (int i = 0; i < n; i++) {
        z[i] = -log(uniform(seed));
        if (i == chosen && kind < 3)
            z[i] = kind < 1 ? 0 : 100 * (1 + z[i]);
        sum += z[i];
    }
    for (int i = 1; i < n; i++)
        *mf_entry(sample, MF_STATE, MF_X_Z + i - 1, cell) = z[i] / sum;
}

static double enthalpy_of(const mf_sample *sample, size_t cell)
{
    return mf_is_solved(sample, cell) ? *mf_entry(sample, MF_OUTCOME, MF_OUTCOME_H, cell) : NAN;
}

/* Leaves a cell at its h where an end of the range of T cannot be flashed. */
static bool spread_enthalpies(mf_suite *suite, uint64_t *seed, mf_error *error)
{
    size_t count = suite->states.batch.count;
    mf_sample ends = mf_sample_new(suite->states.fluid, count - count % 2);
    ends.holds = true;
    ends.wanted = 0;
    for (size_t cell = 0; cell < ends.batch.count; cell++) {
        mf_copy_state(&ends, cell, &suite->states, cell | 1U);
        *mf_entry(&ends, MF_HOLD, 0, cell) = suite->options.T_range[cell % 2];
    }
    bool ok = mf_sample_flash(&ends, suite->pool, error);
    for (size_t cell = 1; ok && cell < count; cell += 2) {
        double low = enthalpy_of(&ends, cell - 1), high = enthalpy_of(&ends, cell);
        double h = low + uniform(seed) * (high - low);
        if (isfinite(h))
            *mf_entry(&suite->states, MF_STATE, MF_X_H, cell) = h;
    }
    mf_sample_free(&ends);
    return ok;
}

bool mf_suite_draw(mf_suite *suite, mf_error *error)
{
    const mf_fluid_info *fluid = mf_pool_fluid(suite->pool);
    double *p = suite->options.p_range, *T = suite->options.T_range;
    if (!settle_range(p, usual_p, fluid->p_range, "--pressure", error) ||
        !settle_range(T, usual_T, fluid->T_range, "--temperature", error))
        return false;
    uint64_t seed = (uint64_t)suite->options.seed;
    size_t count = (size_t)suite->options.states;
    mf_sample *held = &suite->held;
    *held = mf_sample_new(fluid, count);
    held->holds = true;
    for (size_t cell = 0; cell < count; cell++) {
        draw_composition(held, cell, &seed);
        *mf_entry(held, MF_STATE, MF_X_P, cell) = p[0] * pow(p[1] / p[0], uniform(&seed));
        *mf_entry(held, MF_HOLD, 0, cell) = T[0] + (T[1] - T[0]) * uniform(&seed);
    }
    if (!mf_sample_flash(held, suite->pool, error))
        return false;
    suite->states = mf_sample_states(held, count);
    for (size_t cell = 0; cell < count; cell++)
        *mf_entry(&suite->states, MF_STATE, MF_X_H, cell) = enthalpy_of(held, cell);
    return spread_enthalpies(suite, &seed, error) &&
           mf_sample_flash(&suite->states, suite->pool, error);
}

mf_sample mf_suite_shifted(const mf_suite *suite, int j, double share)
{
    mf_sample shifted = mf_sample_states(&suite->states, SIZE_MAX);
    for (size_t cell = 0; cell < shifted.batch.count; cell++)
        *mf_entry(&shifted, MF_STATE, j, cell) +=
            share * mf_scale_of(&suite->states, MF_STATE, j, cell);
    return shifted;
}
