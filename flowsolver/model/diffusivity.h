/* A case's `diffusivity`: the coefficients of molecular diffusion in the free fluid. */
#ifndef MF_DIFFUSIVITY_H
#define MF_DIFFUSIVITY_H

#include "protocol/flash/fluid_info.h"

typedef struct {
    bool any, in_phase[MF_MAX_PHASES];           /* whether something diffuses */
    double of[MF_MAX_PHASES][MF_MAX_COMPONENTS]; /* m2/s */
} mf_diffusivity;

/* `section` may be NULL. */
void mf_diffusivity_read(mf_diffusivity *diffusivity, mf_value *section,
                         const mf_fluid_info *fluid);

#endif
