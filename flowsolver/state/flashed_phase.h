/* One phase's properties as a flash returns them. */
#ifndef MF_FLASHED_PHASE_H
#define MF_FLASHED_PHASE_H

#include "flowsolver/state/state.h"

typedef struct {
    mf_dual s, rho, h, mu, kappa;
    mf_dual x; /* the first component's; the others' follow */
} mf_flashed_phase;

/* `rows` is the first of a dual for each property row of a batch. */
MF_INLINE mf_flashed_phase mf_flashed_phase_of(const mf_state *state, mf_dual rows, int phase)
{
    mf_dual first = mf_dual_nth(rows, (size_t)mf_phase_row(state->n_x - 1, phase, 0));
    return (mf_flashed_phase){mf_dual_nth(first, MF_PHASE_S),     mf_dual_nth(first, MF_PHASE_RHO),
                              mf_dual_nth(first, MF_PHASE_H),     mf_dual_nth(first, MF_PHASE_MU),
                              mf_dual_nth(first, MF_PHASE_KAPPA), mf_dual_nth(first, MF_PHASE_X)};
}

/* What a mole of it holds of a balance's quantity: x_i, or h. */
MF_INLINE mf_dual mf_content_of(const mf_state *state, const mf_flashed_phase *phase, int balance)
{
    return balance == state->n_x - 1 ? phase->h : mf_dual_nth(phase->x, (size_t)balance);
}

/* sum_i x_i constant_i, such as the molar mass. */
MF_INLINE mf_dual mf_molar_mean(mf_dual mean, const mf_state *state, const mf_flashed_phase *phase,
                                const double *constant)
{
    mf_dual_constant(mean, 0);
    for (int i = 0; i < state->n_x - 1; i++)
        mf_dual_add(mean, constant[i], mf_dual_nth(phase->x, (size_t)i));
    return mean;
}

#endif
