/* The Peng-Robinson equation of state, plain or as Soreide and Whitson revised it for brine, with
 * exact derivatives. SI and molar units.
 *
 * A derivative "by n_k" is by the amount of component k in one mole of the phase: x moves along
 * e_k - x. */
#ifndef MF_EOS_H
#define MF_EOS_H

#include "flashservice/cubic/shape.h"

/* All that depends on p and T but not on composition. With D = T d/dT: */
typedef struct {
    const mf_mixture *mixture;
    mf_real p, T, inverse_p, inverse_T;
    mf_real B[MF_NC];         /* b_i p / (R T) */
    mf_real A[MF_NC][MF_NC];  /* a_ik p / (R T)^2 */
    mf_real A1[MF_NC][MF_NC]; /* the same of D a_ik */
    mf_real A2[MF_NC][MF_NC]; /* the same of D D a_ik */
    mf_real ideal_h[MF_NC], ideal_cp[MF_NC];

    /* The terms of aqueous.c, where the brine is active. */
    mf_real G[2][3][MF_NC]; /* of each addition to A, A1 and A2 */
    mf_real shift, shift_p,
        shift_T; /* of water's volume; ideal_h and ideal_cp include its effect */
} mf_conditions;

typedef struct {
    mf_real x[MF_NC]; /* set by the caller; they sum to 1 */

    /* From mf_phase_solve. */
    mf_real Z, v, ln_phi[MF_NC];
    mf_mask several_roots;
    mf_real A, B, A_with[MF_NC], inverse_B, u, w; /* the terms of eos.c */
    mf_real swelling; /* excess volume of dissolved CO2: see aqueous.c */

    /* From mf_phase_enthalpy. */
    mf_real h, departure, A1, A1_with[MF_NC];

    /* From mf_phase_by_amount. */
    mf_real ln_phi_n[MF_NC][MF_NC], v_n[MF_NC];
    mf_real Z_A, Z_B, w_A, w_B, ln_phi_A[MF_NC], ln_phi_B[MF_NC];

    /* From mf_phase_by_state. */
    mf_real ln_phi_p[MF_NC], ln_phi_T[MF_NC], v_p, v_T, h_p, h_T, h_n[MF_NC];
} mf_phase;

void mf_conditions_set(mf_conditions *at, const mf_mixture *mixture, mf_real p, mf_real T)
    MF_KERNEL(mf_conditions_set);

/* Of three roots, takes the liquid's where `dense` and else the vapour's. */
void mf_phase_solve(mf_phase *phase, const mf_conditions *at, mf_mask dense)
    MF_KERNEL(mf_phase_solve);
/* These two follow mf_phase_solve. */
void mf_phase_enthalpy(mf_phase *phase, const mf_conditions *at) MF_KERNEL(mf_phase_enthalpy);
void mf_phase_by_amount(mf_phase *phase, const mf_conditions *at) MF_KERNEL(mf_phase_by_amount);
/* Follows all three. */
void mf_phase_by_state(mf_phase *phase, const mf_conditions *at) MF_KERNEL(mf_phase_by_state);

/* Wilson's estimate of a component's vapour pressure, Pa. */
mf_real mf_vapour_pressure(const mf_conditions *at, int component) MF_KERNEL(mf_vapour_pressure);

/* Whether v/b is at most the cubic's critical value. That also tells which of three roots it is. */
MF_INLINE mf_mask mf_phase_is_dense(const mf_phase *phase)
{
    return phase->Z <= MF_CRITICAL_V_OVER_B * phase->B;
}

MF_INLINE mf_real mf_composition_gap(const mf_phase *a, const mf_phase *b, int nc)
{
    mf_real gap = mf_splat(0);
    for (int i = 0; i < nc; i++)
        gap += mf_abs(a->x[i] - b->x[i]);
    return gap;
}

/* Whether composition and volume agree to within about `tolerance`. */
MF_INLINE mf_mask mf_phases_alike(const mf_phase *a, const mf_phase *b, int nc, double tolerance)
{
    return mf_abs(a->Z - b->Z) < (tolerance - mf_composition_gap(a, b, nc)) * a->Z;
}

/* Near a critical point an error in fugacity grows in the phase fractions as the inverse cube of
 * the phases' difference. This factor, at most 1, tightens a tolerance to make up for it. */
MF_INLINE mf_real mf_critical_factor(const mf_phase *a, const mf_phase *b, int nc)
{
    mf_real difference = mf_composition_gap(a, b, nc) + mf_abs(a->Z - b->Z) / a->Z;
    return mf_min(25 * difference * difference * difference, mf_splat(1));
}

#define MF_SAME_PHASE 1e-4 /* the tolerance within which two phases count as one */

#endif
