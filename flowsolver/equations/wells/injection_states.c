#include "flowsolver/equations/wells/injection_states.h"

#include <math.h>

#include "flowsolver/equations/wells/flow.h"
#include "protocol/flash/batch.h"

void mf_injection_states_follow_cells(mf_state *state, const mf_model *model)
{
    for (size_t k = 0; k < model->n_boundary_states; k++) {
        const mf_boundary_state *injected = &model->boundary_states[k];
        double *X = mf_X(state, state->n_cells + (mf_index)k);
        if (!injected->injected)
            continue;
        X[MF_X_P] = mf_X(state, injected->cell)[MF_X_P] + state->overpressure[k];
        if (injected->state.T == 0)
            X[MF_X_H] = injected->state.h;
        for (int j = MF_X_Z; j < state->n_x; j++)
            X[j] = injected->state.z[j - MF_X_Z + 1];
    }
    /* An iterate may leave the fluid's range of pressure, so the injection state is kept inside it.
     * A well with no limit on its pressure may go above, and then the flash reports that. */
    const double *range = model->fluid->p_range;
    for (const mf_well *well = model->wells; well < model->wells + model->n_wells; well++) {
        if (well->injection_state < 0)
            continue;
        double *p = mf_X(state, state->n_cells + well->injection_state) + MF_X_P;
        *p = fmax(well->control.pressure > 0 ? fmin(*p, range[1]) : *p, range[0]);
    }
}

void mf_injection_states_follow_wells(mf_state *state, const mf_model *model)
{
    for (const mf_well *well = model->wells; well < model->wells + model->n_wells; well++) {
        if (!well->control.injects)
            continue;
        mf_well_flow flow = mf_well_flow_solve(well, model, state);
        double p =
            mf_X(state, state->n_cells + well->injection_state)[MF_X_P] + flow.injection_step;
        double overpressure =
            p - mf_X(state, model->boundary_states[well->injection_state].cell)[MF_X_P];
        bool is_positive = well->n_perforations == 1 && flow.mode == MF_WELL_AT_RATE;
        state->overpressure[well->injection_state] =
            is_positive ? fmax(overpressure, 0) : overpressure;
        mf_well_flow_free(&flow);
    }
}
