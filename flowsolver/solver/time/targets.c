#include "flowsolver/solver/time/targets.h"

#include "flowsolver/base/ranks.h"
#include "protocol/base/memory.h"
#include "protocol/flash/batch.h"
#include "protocol/settings/settings.h"

static const struct {
    const char *name;
    mf_quantity quantity;
    double largest;
} kinds[] = {
    [MF_TARGET_PRESSURE] = {"pressure", MF_PRESSURE, INFINITY},
    [MF_TARGET_TEMPERATURE] = {"temperature", MF_TEMPERATURE_CHANGE, INFINITY},
    [MF_TARGET_SATURATION] = {"saturation", MF_UNITLESS, 1},
    [MF_TARGET_COMPOSITION] = {"composition", MF_UNITLESS, 1},
};

const char *mf_target_name(mf_target_kind kind)
{
    return kinds[kind].name;
}

mf_targets mf_targets_read(mf_value *section)
{
    mf_targets targets = {0};
    for (int k = 0; k < MF_TARGET_KINDS; k++) {
        mf_range range = {0, kinds[k].largest, true};
        targets.change[k] =
            mf_get_number(section, kinds[k].name, kinds[k].quantity, range, INFINITY);
        targets.any |= isfinite(targets.change[k]);
    }
    return targets;
}

static void note(mf_step_change *largest, const mf_targets *targets, mf_target_kind kind,
                 double before, double after)
{
    double ratio = fabs(after - before) / targets->change[kind];
    if (ratio > largest->ratio)
        *largest = (mf_step_change){kind, ratio};
}

/* p, T, each saturation and each overall fraction. Returns their end. */
static double *watch_cell(const mf_state *state, mf_index cell, double *values)
{
    *values++ = mf_X(state, cell)[MF_X_P];
    *values++ = mf_dual_value(mf_temperature(state, cell));
    for (int phase = 0; phase < state->n_phases; phase++)
        *values++ = mf_dual_value(mf_saturation(state, cell, phase));
    for (int i = 0; i < state->n_x - 1; i++)
        *values++ = mf_overall_fraction(state, cell, i);
    return values;
}

double *mf_target_values(const mf_targets *targets, const mf_state *state)
{
    if (!targets->any)
        return NULL;
    size_t of_cell = 2 + (size_t)state->n_phases + (state->n_x - 1);
    double *values = mf_alloc(state->n_cells * of_cell, sizeof *values), *next = values;
    for (mf_index cell = 0; cell < state->n_cells; cell++)
        next = watch_cell(state, cell, next);
    return values;
}

mf_step_change mf_largest_change(const mf_targets *targets, const double *before,
                                 const mf_state *after)
{
    mf_step_change largest = {0};
    double values[2 + MF_MAX_PHASES + MF_MAX_COMPONENTS] = {0};
    for (mf_index cell = 0; targets->any && cell < after->n_cells; cell++) {
        const double *now = values, *end = watch_cell(after, cell, values);
        note(&largest, targets, MF_TARGET_PRESSURE, *before++, *now++);
        note(&largest, targets, MF_TARGET_TEMPERATURE, *before++, *now++);
        for (int phase = 0; phase < after->n_phases; phase++)
            note(&largest, targets, MF_TARGET_SATURATION, *before++, *now++);
        while (now < end)
            note(&largest, targets, MF_TARGET_COMPOSITION, *before++, *now++);
    }
    if (targets->any)
        mf_ranks_broadcast(&largest, sizeof largest, mf_rank_of_largest(largest.ratio));
    return largest;
}
