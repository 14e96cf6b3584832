/* An injector's pressure p_w is such that its own fluid flows into the cell at the given rate:
 *
 *     g(p_w) = p_w - p_cell - rate / (WI lambda(p_w, T)) = 0.
 *
 * Each evaluation takes one Newton step on g and carries the enthalpy along it to first order, so
 * p_w converges together with the balances and needs no flashes of its own. */
#include "flowsolver/state/streams.h"

#include "protocol/flash/batch.h"

typedef struct {
    double step;    /* Pa: from the stream's pressure to the root of g */
    double by_cell; /* dp_w/dp_cell */
    double h_by_p;  /* at constant T */
} well_pressure;

static well_pressure solve_well_pressure(const mf_state *state, const mf_source *source)
{
    mf_index point = state->n_cells + source->stream;
    const double *T = mf_term(state, point, MF_TERM_T) + MF_AT_SLOPE;
    double h_by_p = T[MF_X_H] > 0 ? -T[MF_X_P] / T[MF_X_H] : 0;
    double lambda[MF_AT_SLOPE + MF_MAX_X];
    mf_total_mobility(state, point, lambda);
    double lambda_by_p = lambda[MF_AT_SLOPE + MF_X_P] + lambda[MF_AT_SLOPE + MF_X_H] * h_by_p;

    double drive = source->rate / (source->well_index * lambda[MF_AT_VALUE]);
    double g = mf_X(state, point)[MF_X_P] - mf_X(state, source->cell)[MF_X_P] - drive;
    double g_by_p = 1 + drive * lambda_by_p / lambda[MF_AT_VALUE];
    /* Where condensation makes lambda fall steeply, Newton's step would run away. */
    double by_cell = g_by_p > 0.5 ? 1 / g_by_p : 2;
    return (well_pressure){-g * by_cell, by_cell, h_by_p};
}

void mf_streams_follow_cells(mf_state *state, const mf_model *model)
{
    for (size_t k = 0; k < model->n_streams; k++)
        if (model->streams[k].injected)
            mf_X(state, state->n_cells + (mf_index)k)[MF_X_P] =
                mf_X(state, model->streams[k].cell)[MF_X_P] + state->overpressure[k];
}

void mf_streams_correct_overpressure(mf_state *state, const mf_model *model)
{
    for (size_t k = 0; k < model->n_sources; k++) {
        const mf_source *source = &model->sources[k];
        if (source->kind != MF_INJECT_RATE)
            continue;
        double *overpressure = &state->overpressure[source->stream];
        double corrected = *overpressure + solve_well_pressure(state, source).step;
        *overpressure = corrected > 0 ? corrected : 0;
    }
}

double mf_injected_enthalpy(const mf_state *state, const mf_source *source, double *slope)
{
    well_pressure well = solve_well_pressure(state, source);
    *slope = well.h_by_p * well.by_cell;
    return mf_X(state, state->n_cells + source->stream)[MF_X_H] + well.h_by_p * well.step;
}
