/* Sums over the phases at a point, for wells and boundaries with fixed rates. Mobilities count in
 * kg if they are given the components' `molar_mass`, and in mol if that is NULL. Each function
 * writes to its first argument and returns it. */
#ifndef MF_MOBILITY_H
#define MF_MOBILITY_H

#include "flowsolver/state/state.h"

/* rho k_r / mu */
mf_dual mf_phase_mobility(mf_dual mobility, const mf_state *state, mf_index point, int phase,
                          const double *molar_mass);
mf_dual mf_total_mobility(mf_dual mobility, const mf_state *state, mf_index point,
                          const double *molar_mass);

/* The Darcy flux [m3 Pa] that takes `rate` out of the point; 0 if nothing can move. */
mf_dual mf_flux_for_rate(mf_dual flux, const mf_state *state, mf_index point, double rate,
                         const double *molar_mass);

/* rho g [Pa/m] of the mixture; 0 without gravity. */
mf_dual mf_mixture_specific_weight(mf_dual weight, const mf_model *model, const mf_state *state,
                                   mf_index point);

#endif
