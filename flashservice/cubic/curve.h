/* A function of one variable with its first two derivatives, and the correlations' building blocks.
 */
#ifndef MF_CURVE_H
#define MF_CURVE_H

#include "flashservice/simd/maths.h"

typedef struct {
    mf_real value, derivative, second_derivative;
} mf_curve;

MF_INLINE mf_curve mf_curve_product(mf_curve a, mf_curve b)
{
    return (mf_curve){a.value * b.value, a.derivative * b.value + a.value * b.derivative,
                      a.second_derivative * b.value + 2 * a.derivative * b.derivative +
                          a.value * b.second_derivative};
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

/* 3 x^2 - 2 x^3: rises from 0 at x = 0 to 1 at x = 1, with a zero derivative at both. */
MF_INLINE mf_curve mf_smooth_step(mf_real x)
{
    return (mf_curve){x * x * (3 - 2 * x), 6 * x * (1 - x), 6 - 12 * x};
}

/* T / (1 + (T / 650 K)^16)^(1/16), which is T up to about 500 K and then levels off, so that a
 * fitted polynomial stays bounded. Its derivatives are by ln T. */
MF_INLINE mf_curve mf_levelled_temperature(mf_real T)
{
    mf_real power = T * (1. / 650);
    for (int i = 0; i < 4; i++)
        power *= power;
    mf_real share = 1 / (1 + power), value = T * mf_sqrt(mf_sqrt(mf_sqrt(mf_sqrt(share))));
    return (mf_curve){value, value * share, value * share * (17 * share - 16)};
}

#endif
