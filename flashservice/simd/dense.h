/* Small linear systems, one in each lane, solved in place by Gaussian elimination. Rows are
 * `stride` apart; right-hand sides follow the n columns of the matrix and become the solutions. */
#ifndef MF_DENSE_H
#define MF_DENSE_H

#include "flashservice/simd/simd.h"

/* Leaves the reciprocal of the pivot on the diagonal. */
MF_INLINE void mf_eliminate_below(mf_real *a, ptrdiff_t stride, int n, int columns, int k)
{
    mf_real *pivot_row = a + k * stride;
    pivot_row[k] = 1 / pivot_row[k];
    MF_UNROLL
    for (int i = k + 1; i < n; i++) {
        mf_real *row = a + i * stride, factor = row[k] * pivot_row[k];
        MF_UNROLL
        for (int j = k + 1; j < columns; j++)
            row[j] -= factor * pivot_row[j];
    }
}

MF_INLINE void mf_substitute_back(mf_real *a, ptrdiff_t stride, int n, int columns)
{
    MF_UNROLL
    for (int i = n - 1; i >= 0; i--) {
        mf_real *row = a + i * stride;
        MF_UNROLL
        for (int j = n; j < columns; j++) {
            mf_real rest = row[j];
            MF_UNROLL
            for (int k = n - 1; k > i; k--)
                rest -= row[k] * a[k * stride + j];
            row[j] = rest * row[i];
        }
    }
}

MF_INLINE void mf_raise_pivot(mf_real *a, ptrdiff_t stride, int n, int columns, int k)
{
    mf_real *pivot_row = a + k * stride;
    MF_UNROLL
    for (int i = k + 1; i < n; i++) {
        mf_real *row = a + i * stride;
        mf_mask larger = mf_abs(row[k]) > mf_abs(pivot_row[k]);
        MF_UNROLL
        for (int j = k; j < columns; j++) {
            mf_real upper = pivot_row[j];
            pivot_row[j] = mf_select(larger, row[j], upper);
            row[j] = mf_select(larger, upper, row[j]);
        }
    }
}

/* Partial pivoting, except in the first `definite` rows, which the caller knows not to need it. A
 * singular lane gets numbers that are not finite. */
MF_INLINE void mf_dense_solve(mf_real *a, ptrdiff_t stride, int n, int sides, int definite)
{
    MF_UNROLL
    for (int k = 0; k < n; k++) {
        if (k >= definite)
            mf_raise_pivot(a, stride, n, n + sides, k);
        mf_eliminate_below(a, stride, n, n + sides, k);
    }
    mf_substitute_back(a, stride, n, n + sides);
}

/* Modified Newton, for a Hessian whose rows are scaled to a diagonal near 1: pivots are made
 * positive, so that the step is a descent direction. Returns the least pivot before that change,
 * which is above 0 at a minimum. */
MF_INLINE mf_real mf_dense_descend(mf_real *a, ptrdiff_t stride, int n, int sides)
{
    mf_real least = mf_splat(1);
    for (int k = 0; k < n; k++) {
        mf_real *pivot = a + k * stride + k;
        least = mf_min(least, *pivot);
        *pivot = mf_max(mf_abs(*pivot), mf_splat(1e-14));
        mf_eliminate_below(a, stride, n, n + sides, k);
    }
    mf_substitute_back(a, stride, n, n + sides);
    return least;
}

#endif
