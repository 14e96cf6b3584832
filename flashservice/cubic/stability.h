/* Michelsen's tangent-plane test: would a new phase lower the Gibbs energy? */
#ifndef MF_STABILITY_H
#define MF_STABILITY_H

#include "flashservice/cubic/eos.h"

/* Solved phases that share one tangent plane; in each lane at least one is present. */
typedef struct {
    int count;
    const mf_phase *phases;
    const mf_mask *present;
} mf_assemblage;

/* The trial phase at the lowest minimum of the tangent-plane distance, other than the present
 * phases. */
typedef struct {
    mf_real distance;   /* over R T: below 0 if the phase would form, infinite if there is none */
    mf_real chi[MF_NC]; /* its extended fractions, which sum to exp(-distance) */
    mf_mask dense;      /* whether it is on the cubic's liquid root */
    mf_real convexity;  /* see mf_phase_convexity */
} mf_trial_phase;

#define MF_STABLE_DISTANCE (-1e-12) /* rounding error can reach this */
/* A metastable state whose tangent-plane distance is below this is not accepted as a result. */
#define MF_METASTABLE_DISTANCE (-0.1)

/* Whether a liquid rich in the component is conceivable; a solute may raise its critical point. */
MF_INLINE mf_mask mf_can_condense(const mf_conditions *at, int component)
{
    return at->T < 1.25 * at->mixture->component[component].Tc;
}

/* Only the `wanted` lanes are tested. Those that are not `thorough` start only from an ideal gas
 * and the pure liquids, which is enough where the Gibbs energy has no more than two minima. */
void mf_find_trial_phase(mf_trial_phase *lowest, const mf_conditions *at,
                         const mf_assemblage *assemblage, mf_mask wanted, mf_mask thorough)
    MF_KERNEL(mf_find_trial_phase);

/* The same, from every initial guess and in all lanes, excluding the minimum at the solved phase
 * `known`. */
void mf_find_next_trial_phase(mf_trial_phase *lowest, const mf_conditions *at,
                              const mf_assemblage *assemblage, const mf_phase *known)
    MF_KERNEL(mf_find_next_trial_phase);

/* The least pivot of the Gibbs energy's scaled Hessian by composition: 1 for an ideal mixture, 0 on
 * the spinodal. Follows mf_phase_by_amount. */
mf_real mf_phase_convexity(const mf_phase *phase, const mf_mixture *mixture)
    MF_KERNEL(mf_phase_convexity);

#endif
