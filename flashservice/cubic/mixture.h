/* A fluid that a cubic equation of state describes: its keys, and the constants that follow. */
#ifndef MF_MIXTURE_H
#define MF_MIXTURE_H

#include "flashservice/cubic/brine.h"
#include "flashservice/cubic/components.h"
#include "protocol/flash/fluid_info.h"

#define MF_ENTHALPY_ZERO 273.16 /* K: where the ideal gas has no enthalpy */

#define MF_CRITICAL_V_OVER_B 3.9514 /* of Peng-Robinson */

typedef struct {
    int n_components, n_phases;
    mf_component component[MF_MAX_COMPONENTS];
    int aqueous_solvent; /* the index of water, or -1 */
    double p_range[2], T_range[2];

    /* Peng-Robinson: a_ik(T) = a[i][k] alpha_i alpha_k, alpha_i = |1 + kappa_i (1 - sqrt(T/Tc_i))|
     */
    double a[MF_MAX_COMPONENTS][MF_MAX_COMPONENTS];
    double root_a[MF_MAX_COMPONENTS];
    double b[MF_MAX_COMPONENTS];
    double kappa[MF_MAX_COMPONENTS];
    double inverse_root_Tc[MF_MAX_COMPONENTS];
    mf_brine brine;

    bool lbc;                           /* Lohrenz-Bray-Clark, in place of `viscosity` */
    double lbc_scale;                   /* multiplies its result */
    bool brine_viscosity;               /* with `lbc`: brine and CO2 have their own */
    double viscosity[MF_MAX_PHASES];    /* Pa s */
    double conductivity[MF_MAX_PHASES]; /* W/(m K) */
} mf_mixture;

/* Fills the zeroed `mixture`, and all of `info` but Y. Mistakes leave diagnostics on `fluid`. */
void mf_mixture_read(mf_value *fluid, mf_mixture *mixture, mf_fluid_info *info);

#endif
