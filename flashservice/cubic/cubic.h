/* The roots of Peng and Robinson's cubic in the compressibility factor,
 *
 *     Z^3 + (B - 1) Z^2 + (A - 3 B^2 - 2 B) Z + B^3 + B^2 - A B = 0,
 *
 * of which one or three lie above B. The root farthest from the other two is always well
 * conditioned, so it is found first and removed by deflation. */
#ifndef MF_CUBIC_H
#define MF_CUBIC_H

#include "flashservice/simd/maths.h"

/* The real root of t^3 + 3 P t - 2 Q = 0 that is farthest from 0, to nine digits. */
MF_INLINE mf_real mf_outer_root(mf_real P, mf_real Q)
{
    mf_real q = mf_abs(Q), discriminant = q * q + P * P * P;
    mf_real u = mf_rough_cbrt(q + mf_sqrt(mf_abs(discriminant)) + 1e-100);
    mf_real t = u - P / u;
    mf_mask three = discriminant < 0;
    if (mf_any(three)) {
        /* A fit of 2 cos(acos(c) / 3) on [0, 1]. */
        mf_real radius = mf_sqrt(-P), c = q / (-P * radius);
        mf_real fit = (1.7320519 + 0.3332456 * c) +
                      c * c * ((-0.0951095 + 0.0439597 * c) + c * c * (-0.0181113 + 0.0039645 * c));
        t = mf_select(three, radius * fit, t);
    }
    t -= (t * (t * t + 3 * P) - 2 * q) / (3 * (t * t + P) + 1e-100);
    return mf_select(Q < 0, -t, t);
}

/* The least root above B where `dense`, and else the greatest. `several` tells if they differ. */
MF_INLINE mf_real mf_cubic_root(mf_real A, mf_real B, mf_mask dense, mf_mask *several)
{
    mf_real c2 = B - 1, c1 = A - B * (3 * B + 2), c0 = B * (B * (B + 1) - A);
    mf_real shift = c2 * (1. / 3);
    mf_real P = c1 * (1. / 3) - shift * shift, Q = 0.5 * (shift * c1 - c0) - shift * shift * shift;
    mf_real Z = mf_outer_root(P, Q) - shift;

    *several = mf_flag(false);
    /* At low pressure the two small roots are so close that rounding decides the sign. */
    if (mf_any(Q * Q + P * P * P < 1e-12)) {
        /* The sum and the product of the other two roots, by whichever form avoids cancellation. */
        mf_real product = mf_select(Q > 0, -c0 / Z, c1 + Z * (c2 + Z));
        mf_real sum = mf_select(Q > 0, (c1 - product) / Z, -c2 - Z);
        mf_real gap = sum * sum - 4 * product;
        mf_mask real = (Q * Q + P * P * P < 1e-12) & (gap > 0) & (sum > 0);
        mf_real upper = 0.5 * (sum + mf_sqrt(mf_abs(gap))), least = mf_min(product / upper, Z);
        *several = real & (least > B);
        Z = mf_select(*several & dense, least, mf_select(real, mf_max(upper, Z), Z));
    }
    /* Newton's step takes it to rounding error, but is no use at a multiple root. */
    mf_real step = (((Z + c2) * Z + c1) * Z + c0) / ((3 * Z + 2 * c2) * Z + c1);
    return Z - mf_only(mf_abs(step) < 1e-4 * Z, step);
}

#endif
