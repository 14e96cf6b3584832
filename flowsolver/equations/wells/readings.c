#include "flowsolver/equations/wells/readings.h"

#include <string.h>

#include "flowsolver/state/mobility.h"
#include "protocol/base/text.h"
#include "protocol/flash/batch.h"

enum { MOST_CHANGES_TOLD = 10, REMARK_SIZE = 400 };

/* Sums over what flows out of some points. */
typedef struct {
    double outflow[MF_MAX_X], moles, mass, steam, T;
} blend;

static void add_point(blend *mix, const mf_well_flow *flow, mf_index point, double weight)
{
    const mf_state *state = flow->state;
    const mf_fluid_info *fluid = flow->model->fluid;
    double moles = 0;
    for (int phase = 0; phase < state->n_phases; phase++) {
        MF_DUAL(mass, state->width);
        mf_phase_mobility(mass, state, point, phase, fluid->molar_mass);
        mix->mass += weight * mf_dual_value(mass);
        mix->steam += mf_is_gas(fluid, phase) ? weight * mf_dual_value(mass) : 0;
        for (int balance = 0; balance < state->n_x; balance++) {
            double outflow =
                weight * mf_dual_value(mf_component_mobility(state, point, phase, balance));
            mix->outflow[balance] += outflow;
            moles += balance < state->n_x - 1 ? outflow : 0;
        }
    }
    mix->moles += moles;
    if (moles > 0)
        mix->T += moles / mix->moles * (mf_dual_value(mf_temperature(state, point)) - mix->T);
}

static blend blend_cells(const mf_well_flow *flow, bool by_drawdown)
{
    blend mix = {0};
    for (size_t k = 0; k < flow->well->n_perforations; k++) {
        const mf_perforation *at = &flow->well->perforations[k];
        double drawdown = by_drawdown ? mf_value_at(flow->drawdown, k) : 1;
        add_point(&mix, flow, at->cell, at->index * drawdown);
    }
    return mix;
}

static void read_producer(const mf_well_flow *flow, mf_well_reading *reading)
{
    const mf_state *state = flow->state;
    blend mix = blend_cells(flow, true);
    reading->rate -= mix.moles;
    reading->mass_rate -= mix.mass;
    if (mix.moles == 0)
        mix = blend_cells(flow, false);
    /* Where no phase can move, the fluid in place. */
    mf_index cell = flow->well->perforations[0].cell;
    bool moves = mix.moles > 0;
    reading->T = moves ? mix.T : mf_dual_value(mf_temperature(state, cell));
    reading->h = moves ? mix.outflow[state->n_x - 1] / mix.moles : mf_X(state, cell)[MF_X_H];
    reading->steam_fraction = moves ? mix.steam / mix.mass : 0;
    for (int i = 0; i < state->n_x - 1; i++)
        reading->z[i] = moves ? mix.outflow[i] / mix.moles : mf_overall_fraction(state, cell, i);
}

static void read_injector(const mf_well_flow *flow, mf_well_reading *reading)
{
    const mf_control *control = &flow->well->control;
    const mf_state *state = flow->state;
    mf_index point = state->n_cells + flow->well->injection_state;
    double rate = 0, molar_mass = mf_molar_mass(flow->model->fluid, control->fluid.z);
    for (size_t k = 0; k < flow->well->n_perforations; k++)
        rate += mf_value_at(flow->productivity, k) * mf_value_at(flow->drawdown, k);
    reading->rate = control->by_mass ? rate / molar_mass : rate;
    reading->mass_rate = control->by_mass ? rate : rate * molar_mass;
    reading->T =
        control->fluid.T > 0 ? control->fluid.T : mf_dual_value(mf_temperature(state, point));
    reading->h = mf_dual_value(flow->enthalpy);
    memcpy(reading->z, control->fluid.z, sizeof reading->z);
    reading->steam_fraction = state->steam_fraction[flow->well->injection_state];
}

mf_well_reading mf_read_well(const mf_well *well, const mf_model *model, const mf_state *state)
{
    const mf_control *control = &well->control;
    mf_well_flow flow = mf_well_flow_solve(well, model, state);
    mf_well_reading reading = {.p = mf_dual_value(flow.bottom_hole_pressure), .mode = flow.mode};
    (control->injects ? read_injector : read_producer)(&flow, &reading);
    mf_well_flow_free(&flow);
    /* The given rate, and not its sum over the perforations, which differs by rounding. */
    if (reading.mode == MF_WELL_AT_RATE)
        *(control->by_mass ? &reading.mass_rate : &reading.rate) =
            control->injects ? control->rate : -control->rate;
    reading.heat_rate = reading.rate == 0 ? 0 : reading.rate * reading.h;
    return reading;
}

mf_value *mf_well_readings(const mf_model *model, const mf_state *state)
{
    mf_value *wells = mf_value_new(MF_MAP);
    for (const mf_well *well = model->wells; well < model->wells + model->n_wells; well++) {
        mf_well_reading reading = mf_read_well(well, model, state);
        mf_value *entry = mf_put(wells, well->name, mf_value_new(MF_MAP));
        mf_put(entry, "p", mf_value_real(reading.p));
        mf_put(entry, "rate", mf_value_real(reading.rate));
        mf_put(entry, "T", mf_value_real(reading.T));
        mf_put(entry, "h", mf_value_real(reading.h));
        mf_put(entry, "mass_rate", mf_value_real(reading.mass_rate));
        mf_put(entry, "steam_fraction", mf_value_real(reading.steam_fraction));
        mf_put(entry, "heat_rate", mf_value_real(reading.heat_rate));
        mf_put(entry, "control", mf_value_integer(reading.mode));
    }
    return wells;
}

static void remark(mf_value *remarks, const mf_well *well, double time, const char *event)
{
    char text[REMARK_SIZE] = "";
    mf_append(text, sizeof text, "at t = %g s, well '%s' %s", time, well->name, event);
    mf_push(remarks, mf_value_text(text));
}

void mf_well_remarks(const mf_model *model, const mf_state *state, double time, mf_well_news *told,
                     mf_value *remarks)
{
    for (size_t k = 0; k < model->n_wells; k++) {
        const mf_well *well = &model->wells[k];
        if (well->control.shut || well->control.rate == 0)
            continue;
        mf_well_reading reading = mf_read_well(well, model, state);
        bool is_stalled = reading.mode == MF_WELL_SHUT;
        if (is_stalled != told[k].is_stalled && ++told[k].changes <= MOST_CHANGES_TOLD)
            remark(remarks, well, time,
                   is_stalled ? "is shut: nothing can flow its way" : "has reopened");
        if (is_stalled != told[k].is_stalled && told[k].changes == MOST_CHANGES_TOLD + 1)
            remark(remarks, well, time, "keeps shutting and reopening; wells.csv has the rest");
        told[k].is_stalled = is_stalled;
        if (reading.p <= 0 && !told[k].is_overdrawn)
            remark(remarks, well, time,
                   "needs a pressure below 0 for its rate; it keeps the rate, having no "
                   "min_pressure");
        told[k].is_overdrawn |= reading.p <= 0;
    }
}
