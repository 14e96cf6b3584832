#include "flowsolver/linear/cpr/single_precision.h"

#include "flowsolver/base/block.h"
#include "protocol/base/memory.h"

mf_single_matrix mf_single_new(const mf_matrix *matrix)
{
    size_t size = (size_t)matrix->n_rows * matrix->block_size;
    return (mf_single_matrix){matrix, mf_alloc(size, sizeof(double)),
                              mf_alloc(2 * size, sizeof(double))};
}

void mf_single_free(mf_single_matrix *single)
{
    free(single->rounding_errors);
    free(single->row_sums);
}

MF_INLINE void convert_row(mf_single_matrix *single, const double *row_sizes, mf_index row, int n)
{
    const mf_matrix *matrix = single->matrix;
    double scale[MF_MAX_X], rounded_off[MF_MAX_X], by_p[MF_MAX_X], by_h[MF_MAX_X],
        exact[MF_MAX_X * MF_MAX_X];
    for (int i = 0; i < n; i++) {
        scale[i] = 1 / row_sizes[(size_t)row * n + i];
        rounded_off[i] = by_p[i] = by_h[i] = 0;
    }
    for (mf_index k = matrix->columns.start[row]; k < matrix->columns.start[row + 1]; k++) {
        memcpy(exact, matrix->blocks + (size_t)k * n * n, (size_t)(n * n) * sizeof *exact);
        float *block = mf_single_block(single, mf_single_place(single, row, k), n);
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++)
                block[j * n + i] = (float)(exact[j * n + i] * scale[i]);
        for (int i = 0; i < n; i++)
            rounded_off[i] += exact[i] * scale[i] - block[i];
        for (int i = 0; i < n; i++) {
            by_p[i] += exact[i];
            by_h[i] += exact[n + i];
        }
    }
    for (int i = 0; i < n; i++) {
        single->rounding_errors[(size_t)row * n + i] = rounded_off[i];
        mf_single_row_sums(single, row, n)[i] = by_p[i] * scale[i];
        mf_single_row_sums(single, row, n)[n + i] = by_h[i] * scale[i];
    }
}

MF_WIDEST void mf_single_convert(mf_single_matrix *single, const double *row_sizes)
{
    mf_index n_rows = single->matrix->n_rows;
#pragma omp parallel for
    for (mf_index first = 0; first < n_rows; first += MF_SINGLE_CHUNK)
        for (mf_index row = first; row < n_rows && row < first + MF_SINGLE_CHUNK; row++)
            MF_BY_ORDER(single->matrix->block_size, convert_row, single, row_sizes, row)
}

MF_INLINE void multiply_row(const mf_single_matrix *single, const double *x, double *product,
                            mf_index row, int n)
{
    const mf_adjacency *columns = &single->matrix->columns;
    mf_lanes sum[MF_MAX_LANES];
    mf_clear_lanes(sum, n);
    for (mf_index k = columns->start[row]; k < columns->start[row + 1]; k++)
        mf_add_product(sum, mf_single_block(single, mf_single_place(single, row, k), n),
                       x + (size_t)columns->item[k] * n, n);
    for (int i = 0; i < n; i++)
        product[(size_t)row * n + i] =
            mf_lane(sum, i) + single->rounding_errors[(size_t)row * n + i] * x[(size_t)row * n];
}

MF_WIDEST void mf_single_multiply(const mf_single_matrix *single, const double *x, double *product)
{
#pragma omp parallel for
    for (mf_index row = 0; row < single->matrix->n_rows; row++)
        MF_BY_ORDER(single->matrix->block_size, multiply_row, single, x, product, row)
}
