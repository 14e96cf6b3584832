/* Soreide and Whitson's terms, which eos.c adds to Peng and Robinson's if `brine.active`. */
#ifndef MF_AQUEOUS_H
#define MF_AQUEOUS_H

#include "flashservice/cubic/eos.h"

/* Revises water's entries of `at`, given every component's alpha and D alpha. */
void mf_aqueous_set(mf_conditions *at, const mf_real *alpha, const mf_real *D_alpha)
    MF_KERNEL(mf_aqueous_set);

/* Returns the aqueous part of A (order 0), A1 or A2, and adds that of each A_i to `with`. */
mf_real mf_aqueous_mix(const mf_conditions *at, int order, const mf_real *x, mf_real *with)
    MF_KERNEL(mf_aqueous_mix);

/* These complete mf_phase_solve, mf_phase_by_amount and mf_phase_by_state. */
void mf_aqueous_solve(mf_phase *phase, const mf_conditions *at) MF_KERNEL(mf_aqueous_solve);
void mf_aqueous_by_amount(mf_phase *phase, const mf_conditions *at) MF_KERNEL(mf_aqueous_by_amount);
void mf_aqueous_by_state(mf_phase *phase, const mf_conditions *at) MF_KERNEL(mf_aqueous_by_state);

#endif
