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

/* The lowest minimum of the tangent-plane distance, other than the present phases. */
typedef struct {
    mf_real distance;   /* over R T: below 0 if the phase would form, infinite if there is none */
    mf_real chi[MF_NC]; /* its extended fractions, which sum to exp(-distance) */
    mf_mask dense;      /* its root */
    mf_real convexity;  /* see mf_phase_convexity */
} mf_rival;

#define MF_STABLE_DISTANCE (-1e-12) /* rounding error can reach this */
/* Below this, a metastable state is too far from the truth to serve. */
#define MF_METASTABLE_DISTANCE (-0.1)

/* Whether a liquid rich in the component is conceivable; a solute may raise its critical point. */
MF_INLINE mf_mask mf_can_condense(const mf_conditions *at, int component)
{
    return at->T < 1.25 * at->mixture->component[component].Tc;
}

/* Only the `wanted` lanes get an answer. Those that are not `thorough` try just an ideal gas and
 * the pure liquids, which is enough where the Gibbs energy has no more than two minima. */
void mf_find_rival(mf_rival *rival, const mf_conditions *at, const mf_assemblage *assemblage,
                   mf_mask wanted, mf_mask thorough) MF_KERNEL(mf_find_rival);

/* The same, thoroughly and in all lanes, passing over a rival that is `known` and solved. */
void mf_find_next_rival(mf_rival *rival, const mf_conditions *at, const mf_assemblage *assemblage,
                        const mf_phase *known) MF_KERNEL(mf_find_next_rival);

/* How convex the Gibbs energy is in composition: 1 for an ideal mixture, 0 on the spinodal. Follows
 * mf_phase_by_amount. */
mf_real mf_phase_convexity(const mf_phase *phase, const mf_mixture *mixture)
    MF_KERNEL(mf_phase_convexity);

#endif
