/* The matrix with its rows scaled and in single precision, for the Krylov method to multiply. Each
 * run of rows takes the place of the first half of its own exact blocks. */
#ifndef MF_COMPACT_H
#define MF_COMPACT_H

#include "flowsolver/linear/matrix.h"

enum { MF_COMPACT_RUN = 1024 }; /* rows */

typedef struct {
    const mf_matrix *matrix;
    /* For each scalar row: what rounding has taken off the sum of its slopes by pressure. A nearly
     * incompressible fluid's level of pressure hangs on those last digits. */
    double *remainders;
} mf_compact;

mf_compact mf_compact_new(const mf_matrix *matrix);
void mf_compact_free(mf_compact *compact);

/* Divides each scalar row by its entry of `row_sizes`. The exact blocks are lost. */
void mf_compact_convert(mf_compact *compact, const double *row_sizes);

/* `x` has the ghosts' values too. */
void mf_compact_multiply(const mf_compact *compact, const double *x, double *product);

/* From a block's place in the matrix, which must be in that row. */
static inline mf_index mf_compact_place(const mf_compact *compact, mf_index row, mf_index place)
{
    return compact->matrix->columns.start[row - row % MF_COMPACT_RUN] + place;
}

static inline float *mf_compact_block(const mf_compact *compact, mf_index place, int n)
{
    return (float *)compact->matrix->blocks + (size_t)place * (size_t)(n * n);
}

static inline const float *mf_compact_diagonal(const mf_compact *compact, mf_index row, int n)
{
    return mf_compact_block(compact, mf_compact_place(compact, row, compact->matrix->diagonal[row]),
                            n);
}

#endif
