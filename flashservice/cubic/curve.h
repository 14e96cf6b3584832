/* A function of one variable with its first two derivatives, and the correlations' building blocks.
 */
#ifndef MF_CURVE_H
#define MF_CURVE_H

#include "flashservice/simd/maths.h"

typedef struct {
    mf_real value, slope, bend;
} mf_curve;

MF_INLINE mf_curve mf_curve_product(mf_curve a, mf_curve b)
{
    return (mf_curve){a.value * b.value, a.slope * b.value + a.value * b.slope,
                      a.bend * b.value + 2 * a.slope * b.slope + a.value * b.bend};
}

/* c[0] + c[1] t + ... */
MF_INLINE mf_curve mf_curve_polynomial(const double *c, int terms, mf_curve t)
{
    mf_curve sum = {mf_splat(c[terms - 1]), mf_splat(0), mf_splat(0)};
    for (int i = terms - 2; i >= 0; i--) {
        sum = mf_curve_product(sum, t);
        sum.value += c[i];
    }
    return sum;
}

/* Rises from 0 at x = 0 to 1 at x = 1, and is level at both. */
MF_INLINE mf_curve mf_smooth_step(mf_real x)
{
    return (mf_curve){x * x * (3 - 2 * x), 6 * x * (1 - x), 6 - 12 * x};
}

/* T / (1 + (T / 650 K)^16)^(1/16), which is T up to about 500 K and then levels off, so that a
 * fitted polynomial cannot run away. Its derivatives are by ln T. */
MF_INLINE mf_curve mf_levelled_temperature(mf_real T)
{
    mf_real power = T * (1. / 650);
    for (int i = 0; i < 4; i++)
        power *= power;
    mf_real share = 1 / (1 + power), value = T * mf_sqrt(mf_sqrt(mf_sqrt(mf_sqrt(share))));
    return (mf_curve){value, value * share, value * share * (17 * share - 16)};
}

#endif
