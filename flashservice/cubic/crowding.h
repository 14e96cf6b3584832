/* Where a third phase may compete, so that the tangent-plane test must be thorough. */
#ifndef MF_CROWDING_H
#define MF_CROWDING_H

#include "flashservice/cubic/stability.h"

/* How many components are there at all. */
MF_INLINE mf_real mf_count_held(const mf_real *z, const mf_mixture *mixture)
{
    mf_real count = mf_splat(0);
    for (int i = 0; i < mf_nc(mixture); i++)
        count += mf_only(z[i] > 0, mf_splat(1));
    return count;
}

/* Whether the Gibbs energy might have more than two minima. That takes two components
 * that can condense. Their three-phase line lies below the sum of their vapour pressures, and a
 * vapour above that is supersaturated. A third component can carry the line to any pressure. */
MF_INLINE mf_mask mf_is_crowded(const mf_conditions *at, const mf_real *z, mf_mask vapour)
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
                                (mf_count_held(z, at->mixture) > 2));
}

#endif
