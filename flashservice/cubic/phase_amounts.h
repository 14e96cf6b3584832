/* The Rachford-Rice problem for any number of phases. Only the scalar kernels have this. */
#ifndef MF_PHASE_AMOUNTS_H
#define MF_PHASE_AMOUNTS_H

#include "flashservice/cubic/split.h"

/* Sets the split's y, starting from those that it has, and its x, for the fugacity coefficients of
 * `phases`. A phase that should not be there gets y = 0. */
void mf_share_among_phases(mf_split *split, const mf_phase *phases, const double *z, int nc)
    MF_KERNEL(mf_share_among_phases);

#endif
