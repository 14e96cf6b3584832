#include "flowsolver/solver/time/timetable.h"

#include "protocol/settings/settings.h"

/* A step that ends so near a change has hit it. */
static const double same_time = 1e-9;

static void announce(mf_schedule *schedule, const double *starts, size_t count, mf_value *section)
{
    if (mf_is_valid(section) && !mf_schedule_add_changes(schedule, starts + 1, count - 1))
        mf_diagnose(mf_find(section, "step_ends"),
                    "must include each time in the schedules of wells and heat sources");
}

void mf_timetable_announce(const mf_model *model, mf_schedule *schedule, mf_value *section)
{
    for (size_t k = 0; k < model->n_wells; k++)
        announce(schedule, model->wells[k].starts, model->wells[k].n_periods, section);
    for (size_t k = 0; k < model->n_heat_sources; k++)
        announce(schedule, model->heat_sources[k].starts, model->heat_sources[k].n_periods,
                 section);
}

static size_t period_at(const double *starts, size_t count, size_t period, double time)
{
    while (period + 1 < count && starts[period + 1] * (1 - same_time) <= time)
        period++;
    return period;
}

bool mf_timetable_follow(mf_model *model, double time, mf_state *state)
{
    for (size_t k = 0; k < model->n_heat_sources; k++) {
        mf_heat_source *source = &model->heat_sources[k];
        source->period = period_at(source->starts, source->n_periods, source->period, time);
    }
    bool changed = false;
    for (size_t k = 0; k < model->n_wells; k++) {
        mf_well *well = &model->wells[k];
        size_t period = period_at(well->starts, well->n_periods, well->period, time);
        if (period == well->period)
            continue;
        well->period = period;
        well->control = well->controls[period];
        well->set_by_policy = 0;
        if (well->injection_state < 0)
            continue;
        model->boundary_states[well->injection_state].state = well->control.fluid;
        changed = true;
        if (state && state->n_y > 0)
            mf_Y(state, state->n_cells + well->injection_state)[0] = NAN;
        if (state)
            state->overpressure[well->injection_state] = 0;
    }
    return changed;
}

void mf_timetable_resume(mf_model *model, double time)
{
    if (time > 0)
        mf_timetable_follow(model, time * (1 - 2 * same_time), NULL);
}
