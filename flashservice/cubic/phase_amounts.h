/* The Rachford-Rice problem for any number of phases. Only the scalar kernels have this. */
#ifndef MF_PHASE_AMOUNTS_H
#define MF_PHASE_AMOUNTS_H

#include "flashservice/cubic/split.h"

/* Solves for the split's y and x at the fugacity coefficients of `phases`, starting from its y. A
 * phase that vanishes gets y = 0. */
void mf_share_among_phases(mf_split *split, const mf_phase *phases, const double *z, int nc)
    MF_KERNEL(mf_share_among_phases);

#endif
