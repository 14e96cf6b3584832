/* The row-scaled matrix in single precision, which halves the memory traffic of the Krylov method's
 * products. It is converted in place: each chunk of rows overwrites the first half of its own
 * double-precision blocks. */
#ifndef MF_SINGLE_PRECISION_H
#define MF_SINGLE_PRECISION_H

#include "flowsolver/linear/matrix.h"

enum { MF_SINGLE_CHUNK = 1024 }; /* rows */

typedef struct {
    const mf_matrix *matrix;
    /* For each scalar row, the rounding error in the sum of its derivatives by pressure, which is
     * added back on the diagonal. The flux terms cancel in that sum and leave the compressibility,
     * which sets the mean pressure and in a liquid can be smaller than that error. */
    double *rounding_errors;
    double *row_sums; /* see mf_single_row_sums */
} mf_single_matrix;

mf_single_matrix mf_single_new(const mf_matrix *matrix);
void mf_single_free(mf_single_matrix *single);

/* Divides each scalar row by its entry of `row_sizes`. The double-precision blocks are lost. */
void mf_single_convert(mf_single_matrix *single, const double *row_sizes);

/* `x` has the ghosts' values too. */
void mf_single_multiply(const mf_single_matrix *single, const double *x, double *product);

/* Converts the place of one of the row's blocks in the double-precision matrix. */
static inline mf_index mf_single_place(const mf_single_matrix *single, mf_index row, mf_index place)
{
    return single->matrix->columns.start[row - row % MF_SINGLE_CHUNK] + place;
}

static inline float *mf_single_block(const mf_single_matrix *single, mf_index place, int n)
{
    return (float *)single->matrix->blocks + (size_t)place * (size_t)(n * n);
}

static inline const float *mf_single_diagonal(const mf_single_matrix *single, mf_index row, int n)
{
    return mf_single_block(single, mf_single_place(single, row, single->matrix->diagonal[row]), n);
}

/* The sums over all of a row's blocks of their first two columns, by p and by h, in full precision.
 */
static inline double *mf_single_row_sums(const mf_single_matrix *single, mf_index row, int n)
{
    return single->row_sums + (size_t)row * (size_t)(2 * n);
}

#endif
