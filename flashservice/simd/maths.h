/* Elementary functions from arithmetic and bit operations alone: the C library's differ in the last
 * bit between processors and between vector widths. */
#ifndef MF_MATHS_H
#define MF_MATHS_H

#include "flashservice/simd/simd.h"

/* ln 2, split so that a whole multiple of the first part is exact. */
#define MF_LN2_HIGH 0x1.62e42fee00000p-1
#define MF_LN2_LOW 0x1.a39ef35793c76p-33

/* For positive, normal x; within 2 ulp. With x = 2^e m and s = (m - 1)/(m + 1),
 * ln x = e ln 2 + 2 (s + s^3/3 + s^5/5 + ...). */
MF_INLINE mf_real mf_log(mf_real x)
{
    const uint64_t one = 0x3ff0000000000000U, root_half = 0x3fe6a09e667f3bcdU;
    mf_bits exponent = (mf_to_bits(x) + (one - root_half)) >> 52;
    mf_real m = mf_from_bits(mf_to_bits(x) - (exponent << 52) + one);
    mf_real e = mf_from_bits(exponent | 0x4330000000000000U) - (0x1p52 + 1023);

    mf_real s = (m - 1) / (m + 1), q = s * s, q2 = q * q, q4 = q2 * q2;
    mf_real low = (2. / 3 + 2. / 5 * q) + q2 * (2. / 7 + 2. / 9 * q);
    mf_real high = (2. / 11 + 2. / 13 * q) + q2 * (2. / 15 + 2. / 17 * q);
    mf_real series = (low + q4 * high) + (q4 * q4) * (2. / 19 + 2. / 21 * q);
    return (e * MF_LN2_HIGH + 2 * s) + (s * q * series + e * MF_LN2_LOW);
}

/* Within 2 ulp; x is clamped to [-700, 700]. With x = k ln 2 + r, e^x = 2^k (1 + r + r^2/2 + ...).
 */
MF_INLINE mf_real mf_exp(mf_real x)
{
    const double rounder = 0x1.8p52;
    x = mf_clamp(x, -700, 700);
    mf_real shifted = x * M_LOG2E + rounder, k = shifted - rounder;
    mf_real r = (x - k * MF_LN2_HIGH) - k * MF_LN2_LOW, r2 = r * r, r4 = r2 * r2;

    mf_real low = (1. / 2 + 1. / 6 * r) + r2 * (1. / 24 + 1. / 120 * r);
    mf_real middle = (1. / 720 + 1. / 5040 * r) + r2 * (1. / 40320 + 1. / 362880 * r);
    mf_real high = (1. / 3628800 + 1. / 39916800 * r) + r2 * (1. / 479001600 + 1. / 6227020800 * r);
    mf_real series = 1 + (r + r2 * ((low + r4 * middle) + (r4 * r4) * high));
    return mf_from_bits(mf_to_bits(series) + (mf_to_bits(shifted) << 52));
}

MF_INLINE mf_real mf_pow(mf_real x, double power)
{
    return mf_exp(power * mf_log(x));
}

/* For positive x, within 3e-5: a third of the exponent, then one step of Halley's method. */
MF_INLINE mf_real mf_rough_cbrt(mf_real x)
{
    mf_bits third = mf_to_bits(x) >> 2;
    third += third >> 2;
    third += third >> 4;
    third += third >> 8;
    third += third >> 16;
    mf_real root = mf_from_bits(third + 0x2a9f789300000000U), cube = root * root * root;
    return root * ((cube + 2 * x) / (2 * cube + x));
}

#endif
