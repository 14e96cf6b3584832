/* A cheap test of whether a third phase is possible, so that the tangent-plane test needs all its
 * initial guesses. */
#ifndef MF_THIRD_PHASE_H
#define MF_THIRD_PHASE_H

#include "flashservice/cubic/stability.h"

/* The number of components with z_i > 0. */
MF_INLINE mf_real mf_components_present(const mf_real *z, const mf_mixture *mixture)
{
    mf_real count = mf_splat(0);
    for (int i = 0; i < mf_nc(mixture); i++)
        count += mf_only(z[i] > 0, mf_splat(1));
    return count;
}

/* Whether the Gibbs energy might have more than two minima, which takes two condensable components.
 * A binary's three-phase line lies below the sum of their vapour pressures, and a vapour above that
 * pressure is supersaturated. With a third component, three phases can coexist at any pressure. */
MF_INLINE mf_mask mf_may_have_third_phase(const mf_conditions *at, const mf_real *z, mf_mask vapour)
{
    mf_real condensable = mf_splat(0), subcritical = condensable, pressure = condensable;
    for (int i = 0; i < mf_nc(at->mixture); i++) {
        const mf_component *c = &at->mixture->component[i];
        mf_mask counts = (z[i] > 0) & mf_can_condense(at, i);
        condensable += mf_only(counts, mf_splat(1));
        subcritical += mf_only(counts & (at->T < c->Tc), mf_splat(1));
        pressure += mf_only(counts, mf_min(mf_vapour_pressure(at, i), mf_splat(c->pc)));
    }
    return (condensable > 1) & ((at->p < 1.5 * pressure) | (vapour & (subcritical > 1)) |
                                (mf_components_present(z, at->mixture) > 2));
}

#endif
