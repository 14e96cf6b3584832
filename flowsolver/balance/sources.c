/* injection:               + rate * (z_i or h) of the injected fluid
 * production by pressure:  - WI max(p - p_well, 0) * carried
 * production by rate:      - rate * carried / lambda
 *
 * with `carried` and the mobility lambda summed over the cell's phases. */
#include "flowsolver/balance/sources.h"

#include "flowsolver/state/streams.h"
#include "protocol/flash/batch.h"

static void inject(const mf_source *source, const mf_model *model, const mf_state *state,
                   int balance, double *inflow)
{
    double slope = 0;
    double content = balance == state->n_x - 1 ? mf_injected_enthalpy(state, source, &slope)
                                               : model->streams[source->stream].state.z[balance];
    inflow[MF_AT_VALUE] = source->rate * content;
    inflow[MF_AT_SLOPE + MF_X_P] = source->rate * slope;
}

/* The factor that turns what the cell's phases carry into a rate out of it. */
static void producing_drive(const mf_source *source, const mf_state *state, double *drive)
{
    if (source->kind == MF_PRODUCE_RATE) {
        mf_drive_for_rate(state, source->cell, source->rate, drive);
        return;
    }
    double drawdown = mf_X(state, source->cell)[MF_X_P] - source->pressure;
    if (drawdown >= 0) {
        drive[MF_AT_VALUE] = source->well_index * drawdown;
        drive[MF_AT_SLOPE + MF_X_P] = source->well_index;
    }
}

void mf_source_inflow(const mf_source *source, const mf_model *model, const mf_state *state,
                      int balance, double *inflow)
{
    for (int d = 0; d < state->width; d++)
        inflow[d] = 0;
    if (source->kind == MF_INJECT_RATE) {
        inject(source, model, state, balance, inflow);
        return;
    }
    double drive[MF_AT_SLOPE + MF_MAX_X] = {0};
    producing_drive(source, state, drive);
    for (int phase = 0; phase < state->n_phases; phase++) {
        const double *carried = mf_carried(state, source->cell, phase, balance);
        inflow[MF_AT_VALUE] -= drive[MF_AT_VALUE] * carried[MF_AT_VALUE];
        for (int d = MF_AT_OFFSET; d < state->width; d++)
            inflow[d] -= drive[MF_AT_VALUE] * carried[d] + drive[d] * carried[MF_AT_VALUE];
    }
}
