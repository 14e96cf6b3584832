/* The viscosity of a phase by Lohrenz, Bray and Clark. */
#ifndef MF_VISCOSITY_H
#define MF_VISCOSITY_H

#include "flashservice/cubic/shape.h"

/* The pure gases at low pressure, Pa s: shared by all phases at one temperature. */
typedef struct {
    mf_real mu[MF_NC], mu_T[MF_NC], T;
} mf_dilute_gases;

/* Pa s, and its partial derivatives by T, by molar density and by each mole fraction alone. */
typedef struct {
    mf_real mu, mu_T, mu_rho, mu_x[MF_NC];
} mf_viscosity;

void mf_dilute_gases_set(mf_dilute_gases *gases, const mf_mixture *mixture, mf_real T)
    MF_KERNEL(mf_dilute_gases_set);

/* With `viscosity: brine`, it gives way to the correlations of brine_viscosity.c. */
void mf_lbc_viscosity(mf_viscosity *result, const mf_mixture *mixture, const mf_dilute_gases *gases,
                      const mf_real *x, mf_real rho) MF_KERNEL(mf_lbc_viscosity);

MF_INLINE mf_real mf_viscosity_change(const mf_viscosity *viscosity, int nc, mf_real dT,
                                      mf_real drho, const mf_real *dx)
{
    mf_real change = viscosity->mu_T * dT + viscosity->mu_rho * drho;
    for (int i = 0; i < nc; i++)
        change += viscosity->mu_x[i] * dx[i];
    return change;
}

#endif
