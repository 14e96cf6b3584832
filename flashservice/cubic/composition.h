/* The overall composition, as a state gives it. */
#ifndef MF_COMPOSITION_H
#define MF_COMPOSITION_H

#include "flashservice/simd/simd.h"

/* Takes z[1] and on, removes their rounding errors and sets z[0] = 1 - their sum. Returns the lanes
 * whose fractions were valid. */
MF_INLINE mf_mask mf_complete_composition(mf_real *z, int nc)
{
    const double rounding = 1e-9; /* how far a z may stray outside [0, 1] */
    mf_mask valid = mf_flag(true);
    mf_real sum = mf_splat(0);
    for (int i = 1; i < nc; i++) {
        valid &= z[i] >= -rounding;
        z[i] = mf_only(z[i] > 1e-100, z[i]);
        sum += z[i];
    }
    z[0] = mf_only(1 - sum > 1e-15, 1 - sum);
    for (int i = 1; i < nc; i++)
        z[i] /= mf_max(sum, mf_splat(1));
    return valid & (sum <= 1 + rounding);
}

#endif
