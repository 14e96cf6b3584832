/* Dual numbers: forward-mode automatic differentiation. A dual is a quantity q and its first-order
 * change under a Newton step dX of the primary variables,
 *
 *     q(X + dX) = value + correction + derivatives . dX.
 *
 * The correction is what the flash's own Newton step adds at fixed X. It obeys the same chain rule
 * as the derivatives.
 *
 * An mf_dual refers to numbers that lie elsewhere, so a stored one is used in place. Each operation
 * writes to its first argument, which may also be an operand, and returns it. Operands have the
 * same width. */
#ifndef MF_DUAL_H
#define MF_DUAL_H

#include <stddef.h>

#include "protocol/base/inline.h"
#include "protocol/flash/fluid_info.h"

enum { MF_AT_VALUE, MF_AT_CORRECTION, MF_AT_DERIVATIVE };

typedef struct {
    double *at; /* the value, the correction, and the derivatives */
    int width;  /* how many numbers that is */
} mf_dual;

/* The static analyser cannot see that operands have one width, and would take the unused end of a
 * dual's room for garbage. Clearing all of it would be slow. */
#ifdef __clang_analyzer__
#define MF_DUAL_ROOM(name) double name[MF_AT_DERIVATIVE + MF_MAX_X] = {0}
#else
#define MF_DUAL_ROOM(name) double name[MF_AT_DERIVATIVE + MF_MAX_X]
#endif

/* Declares a dual that is 0 and lasts to the end of its block, in the variables of one cell. */
#define MF_DUAL(name, width)   \
    MF_DUAL_ROOM(name##_room); \
    const mf_dual name = mf_dual_constant((mf_dual){name##_room, (width)}, 0)

MF_INLINE int mf_dual_width(int n_variables)
{
    return MF_AT_DERIVATIVE + n_variables;
}

MF_INLINE int mf_dual_variables(mf_dual a)
{
    return a.width - MF_AT_DERIVATIVE;
}

/* Of duals that are stored one after another. */
MF_INLINE mf_dual mf_dual_nth(mf_dual first, size_t k)
{
    return (mf_dual){first.at + k * (size_t)first.width, first.width};
}

MF_INLINE double mf_dual_value(mf_dual a)
{
    return a.at[MF_AT_VALUE];
}

MF_INLINE double mf_dual_correction(mf_dual a)
{
    return a.at[MF_AT_CORRECTION];
}

MF_INLINE double mf_dual_derivative(mf_dual a, int variable)
{
    return a.at[MF_AT_DERIVATIVE + variable];
}

/* q(X + dX) - q(X) */
MF_INLINE double mf_dual_change(mf_dual a, const double *dX)
{
    double sum = mf_dual_correction(a);
    for (int j = 0; j < mf_dual_variables(a); j++)
        sum += mf_dual_derivative(a, j) * dX[j];
    return sum;
}

MF_INLINE bool mf_dual_is_constant(mf_dual a)
{
    bool varies = false;
    for (int d = MF_AT_CORRECTION; d < a.width; d++)
        varies |= a.at[d] != 0;
    return !varies;
}

/* These three leave the rest of `r` as it is. */
MF_INLINE mf_dual mf_dual_set_value(mf_dual r, double value)
{
    r.at[MF_AT_VALUE] = value;
    return r;
}

MF_INLINE mf_dual mf_dual_set_correction(mf_dual r, double correction)
{
    r.at[MF_AT_CORRECTION] = correction;
    return r;
}

MF_INLINE mf_dual mf_dual_set_derivative(mf_dual r, int variable, double derivative)
{
    r.at[MF_AT_DERIVATIVE + variable] = derivative;
    return r;
}

MF_INLINE mf_dual mf_dual_constant(mf_dual r, double value)
{
    r.at[MF_AT_VALUE] = value;
    for (int d = MF_AT_CORRECTION; d < r.width; d++)
        r.at[d] = 0;
    return r;
}

/* One of the variables themselves. */
MF_INLINE mf_dual mf_dual_variable(mf_dual r, int variable, double value)
{
    return mf_dual_set_derivative(mf_dual_constant(r, value), variable, 1);
}

MF_INLINE mf_dual mf_dual_copy(mf_dual r, mf_dual a)
{
    for (int d = 0; d < r.width; d++)
        r.at[d] = a.at[d];
    return r;
}

/* r = factor a */
MF_INLINE mf_dual mf_dual_scale(mf_dual r, double factor, mf_dual a)
{
    for (int d = 0; d < r.width; d++)
        r.at[d] = factor * a.at[d];
    return r;
}

/* r += factor a */
MF_INLINE mf_dual mf_dual_add(mf_dual r, double factor, mf_dual a)
{
    for (int d = 0; d < r.width; d++)
        r.at[d] += factor * a.at[d];
    return r;
}

MF_INLINE mf_dual mf_dual_add_constant(mf_dual r, double constant)
{
    r.at[MF_AT_VALUE] += constant;
    return r;
}

/* r += factor a, where the variables of `a` are those of `r` from `first` on. */
MF_INLINE mf_dual mf_dual_add_part(mf_dual r, double factor, mf_dual a, int first)
{
    r.at[MF_AT_VALUE] += factor * a.at[MF_AT_VALUE];
    r.at[MF_AT_CORRECTION] += factor * a.at[MF_AT_CORRECTION];
    for (int d = MF_AT_DERIVATIVE; d < a.width; d++)
        r.at[first + d] += factor * a.at[d];
    return r;
}

/* r = a b */
MF_INLINE mf_dual mf_dual_multiply(mf_dual r, mf_dual a, mf_dual b)
{
    double x = mf_dual_value(a), y = mf_dual_value(b);
    for (int d = MF_AT_CORRECTION; d < r.width; d++)
        r.at[d] = a.at[d] * y + x * b.at[d];
    return mf_dual_set_value(r, x * y);
}

/* r += factor a b */
MF_INLINE mf_dual mf_dual_add_product(mf_dual r, double factor, mf_dual a, mf_dual b)
{
    double x = factor * mf_dual_value(a), y = factor * mf_dual_value(b),
           product = x * mf_dual_value(b);
    for (int d = MF_AT_CORRECTION; d < r.width; d++)
        r.at[d] += a.at[d] * y + x * b.at[d];
    return mf_dual_add_constant(r, product);
}

/* r = a / b */
MF_INLINE mf_dual mf_dual_divide(mf_dual r, mf_dual a, mf_dual b)
{
    double inverse = 1 / mf_dual_value(b), quotient = mf_dual_value(a) * inverse;
    for (int d = MF_AT_CORRECTION; d < r.width; d++)
        r.at[d] = (a.at[d] - quotient * b.at[d]) * inverse;
    return mf_dual_set_value(r, quotient);
}

/* r = f(a) by the chain rule, given f and f' at the value of `a`. */
MF_INLINE mf_dual mf_dual_chain(mf_dual r, double f, double derivative, mf_dual a)
{
    for (int d = MF_AT_CORRECTION; d < r.width; d++)
        r.at[d] = derivative * a.at[d];
    return mf_dual_set_value(r, f);
}

/* r = 0 up to a = `low` and 1 from `high` on, with a continuous derivative. */
MF_INLINE mf_dual mf_dual_smooth_step(mf_dual r, mf_dual a, double low, double high)
{
    double x = (mf_dual_value(a) - low) / (high - low);
    x = x < 0 ? 0 : x;
    x = x > 1 ? 1 : x;
    return mf_dual_chain(r, x * x * (3 - 2 * x), 6 * x * (1 - x) / (high - low), a);
}

MF_INLINE mf_dual mf_dual_abs(mf_dual r, mf_dual a)
{
    return mf_dual_scale(r, mf_dual_value(a) < 0 ? -1 : 1, a);
}

#endif
