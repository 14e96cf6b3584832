/* A number with its derivatives by two independent variables, a and b. */
#ifndef MF_DUAL_H
#define MF_DUAL_H

#include "flashservice/simd/maths.h"

typedef struct {
    double value, by_a, by_b;
} mf_dual;

MF_INLINE mf_dual mf_constant(double value)
{
    return (mf_dual){value, 0, 0};
}

/* f(x), from f and f' at x. */
MF_INLINE mf_dual mf_chain(mf_dual x, double f, double derivative)
{
    return (mf_dual){f, derivative * x.by_a, derivative * x.by_b};
}

/* f(x, y), from f and its partial derivatives. */
MF_INLINE mf_dual mf_chain2(mf_dual x, mf_dual y, double f, double by_x, double by_y)
{
    return (mf_dual){f, by_x * x.by_a + by_y * y.by_a, by_x * x.by_b + by_y * y.by_b};
}

MF_INLINE mf_dual mf_plus(mf_dual x, mf_dual y)
{
    return mf_chain2(x, y, x.value + y.value, 1, 1);
}

MF_INLINE mf_dual mf_minus(mf_dual x, mf_dual y)
{
    return mf_chain2(x, y, x.value - y.value, 1, -1);
}

MF_INLINE mf_dual mf_scaled(double factor, mf_dual x)
{
    return mf_chain(x, factor * x.value, factor);
}

MF_INLINE mf_dual mf_times(mf_dual x, mf_dual y)
{
    return mf_chain2(x, y, x.value * y.value, y.value, x.value);
}

MF_INLINE mf_dual mf_over(mf_dual x, mf_dual y)
{
    double inverse = 1 / y.value, ratio = x.value * inverse;
    return mf_chain2(x, y, ratio, inverse, -ratio * inverse);
}

MF_INLINE mf_dual mf_root(mf_dual x)
{
    double root = sqrt(x.value);
    return mf_chain(x, root, 0.5 / root);
}

MF_INLINE mf_dual mf_exponential(mf_dual x)
{
    double power = mf_exp(x.value);
    return mf_chain(x, power, power);
}

/* x + weight (y - x) */
MF_INLINE mf_dual mf_between(mf_dual x, mf_dual y, mf_dual weight)
{
    return mf_plus(x, mf_times(weight, mf_minus(y, x)));
}

/* The Jacobian determinant d(x, y)/d(a, b). */
MF_INLINE double mf_cross(mf_dual x, mf_dual y)
{
    return x.by_a * y.by_b - x.by_b * y.by_a;
}

#endif
