/* The viscosities of brine and of CO2, in place of LBC's in the phases that are mostly those. */
#ifndef MF_BRINE_VISCOSITY_H
#define MF_BRINE_VISCOSITY_H

#include "flashservice/cubic/viscosity.h"

/* `result` holds LBC's on entry. */
void mf_brine_viscosity(mf_viscosity *result, const mf_mixture *mixture, mf_real T,
                        const mf_real *x, mf_real rho) MF_KERNEL(mf_brine_viscosity);

#endif
