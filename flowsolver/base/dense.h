/* Inverses of small matrices. They are inline so that a caller's constant order unrolls them. */
#ifndef MF_DENSE_H
#define MF_DENSE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "flowsolver/base/vector.h"
#include "protocol/base/inline.h"

/* For order 2 or 3: fills the reciprocal basis `dual`, so that rows[i] . dual[j] is 1 if i = j, and
 * else 0. */
MF_INLINE void mf_dual_basis(int order, double rows[3][3], double dual[3][3])
{
    if (order == 2) {
        dual[0][0] = rows[1][1];
        dual[0][1] = -rows[1][0];
        dual[1][0] = -rows[0][1];
        dual[1][1] = rows[0][0];
    } else {
        for (int i = 0; i < 3; i++)
            mf_cross(rows[(i + 1) % 3], rows[(i + 2) % 3], dual[i]);
    }
    double determinant = 0;
    for (int a = 0; a < order; a++)
        determinant += rows[0][a] * dual[0][a];
    double reciprocal = 1 / determinant;
    for (int i = 0; i < order; i++)
        for (int a = 0; a < order; a++)
            dual[i][a] *= reciprocal;
}

MF_INLINE void mf_swap_strided(double *a, double *b, size_t count, size_t stride)
{
    for (size_t i = 0; i < count * stride; i += stride) {
        double kept = a[i];
        a[i] = b[i];
        b[i] = kept;
    }
}

/* One step of Gauss-Jordan elimination, which leaves a column of the inverse in column k. */
MF_INLINE void mf_eliminate(size_t n, double *matrix, size_t k)
{
    double *restrict pivot_row = matrix + k * n, reciprocal = 1 / pivot_row[k];
    for (size_t j = 0; j < n; j++)
        pivot_row[j] *= reciprocal;
    for (size_t i = 0; i < n; i++) {
        if (i == k)
            continue;
        double *restrict row = matrix + i * n, factor = row[k];
        for (size_t j = 0; j < n; j++)
            row[j] -= factor * pivot_row[j];
        row[k] = -factor * reciprocal;
    }
    pivot_row[k] = reciprocal;
}

/* Inverts a matrix of order n, stored by rows, in place, with partial pivoting. Its rows must be
 * scaled to about 1. False if it is singular to rounding, or not finite. `swaps` is n of work. */
MF_INLINE bool mf_invert(size_t n, double *matrix, size_t *swaps)
{
    const double least_pivot = 1e-13;
    for (size_t k = 0; k < n; k++) {
        size_t best = k;
        for (size_t i = k + 1; i < n; i++)
            if (fabs(matrix[i * n + k]) > fabs(matrix[best * n + k]))
                best = i;
        if (!(fabs(matrix[best * n + k]) > least_pivot))
            return false;
        swaps[k] = best;
        if (best != k)
            mf_swap_strided(matrix + k * n, matrix + best * n, n, 1);
        mf_eliminate(n, matrix, k);
    }
    for (size_t k = n; k-- > 0;)
        if (swaps[k] != k)
            mf_swap_strided(matrix + k, matrix + swaps[k], n, n);
    return true;
}

#endif
