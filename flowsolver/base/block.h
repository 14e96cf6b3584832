/* Dense blocks of order n <= MF_MAX_X, stored by columns. */
#ifndef MF_BLOCK_H
#define MF_BLOCK_H

#include <string.h>

#include "protocol/base/inline.h"
#include "protocol/flash/fluid_info.h"

/* For a function whose last parameter is the order: the common ones get code of their own, in which
 * the loops unroll. */
#define MF_BY_ORDER(n, function, ...) \
    switch (n) {                      \
    case 2:                           \
        function(__VA_ARGS__, 2);     \
        break;                        \
    case 3:                           \
        function(__VA_ARGS__, 3);     \
        break;                        \
    case 4:                           \
        function(__VA_ARGS__, 4);     \
        break;                        \
    default:                          \
        function(__VA_ARGS__, (n));   \
    }

/* By elimination. The rows and columns may have any scales. */
int mf_invert_any_block(const double *block, int n, double *inverse);

/* Returns the sign of the determinant. For 0, the inverse is not finite. */
MF_INLINE int mf_invert_block(const double *a, int n, double *restrict inverse)
{
    double determinant = 0;
    if (n == 2) {
        inverse[0] = a[3];
        inverse[1] = -a[1];
        inverse[2] = -a[2];
        inverse[3] = a[0];
    } else if (n == 3) {
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++) {
                int i1 = (i + 1) % 3, i2 = (i + 2) % 3, j1 = (j + 1) % 3, j2 = (j + 2) % 3;
                inverse[i * 3 + j] =
                    a[j1 * 3 + i1] * a[j2 * 3 + i2] - a[j1 * 3 + i2] * a[j2 * 3 + i1];
            }
    } else {
        return mf_invert_any_block(a, n, inverse);
    }
    for (int i = 0; i < n; i++)
        determinant += inverse[i * n] * a[i];
    double reciprocal = 1 / determinant;
    for (int k = 0; k < n * n; k++)
        inverse[k] *= reciprocal;
    return (determinant > 0) - (determinant < 0);
}

/* A column of a block, as vectors. The last one reaches past the column, so an array of blocks
 * needs MF_LANES spare numbers at its end. */
enum { MF_LANES = 4, MF_MAX_LANES = (MF_MAX_X + MF_LANES - 1) / MF_LANES };
typedef double mf_lanes __attribute__((vector_size(MF_LANES * sizeof(double))));

/* Compiles a function for AVX2 as well. The results are the same to the bit. */
#if defined(__x86_64__) && !defined(__clang__)
#define MF_WIDEST __attribute__((target_clones("avx2", "default")))
#else
#define MF_WIDEST
#endif

MF_INLINE void mf_clear_lanes(mf_lanes *sum, int n)
{
    for (int v = 0; v * MF_LANES < n; v++)
        sum[v] = (mf_lanes){0};
}

MF_INLINE double mf_lane(const mf_lanes *sum, int i)
{
    return sum[i / MF_LANES][i % MF_LANES];
}

/* sum += block x, for a block of `width` columns. */
MF_INLINE void mf_add_columns(mf_lanes *sum, const float *block, const double *x, int width, int n)
{
    for (int v = 0; v * MF_LANES < n; v++) {
        mf_lanes part = {0};
        for (int j = 0; j < width; j++) {
            float __attribute__((vector_size(MF_LANES * sizeof(float)))) stored;
            memcpy(&stored, block + j * n + v * MF_LANES, sizeof stored);
            mf_lanes term = (mf_lanes){stored[0], stored[1], stored[2], stored[3]} * x[j];
            part = j == 0 ? term : part + term;
        }
        sum[v] += part;
    }
}

MF_INLINE void mf_add_product(mf_lanes *sum, const float *block, const double *x, int n)
{
    mf_add_columns(sum, block, x, n, n);
}

#endif
