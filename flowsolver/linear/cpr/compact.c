#include "flowsolver/linear/cpr/compact.h"

#include "flowsolver/base/block.h"
#include "protocol/base/memory.h"

mf_compact mf_compact_new(const mf_matrix *matrix)
{
    return (mf_compact){matrix,
                        mf_alloc((size_t)matrix->n_rows * matrix->block_size, sizeof(double))};
}

void mf_compact_free(mf_compact *compact)
{
    free(compact->remainders);
}

MF_INLINE void convert_row(mf_compact *compact, const double *row_sizes, mf_index row, int n)
{
    const mf_matrix *matrix = compact->matrix;
    double scale[MF_MAX_X], lost[MF_MAX_X], exact[MF_MAX_X * MF_MAX_X];
    for (int i = 0; i < n; i++) {
        scale[i] = 1 / row_sizes[(size_t)row * n + i];
        lost[i] = 0;
    }
    for (mf_index k = matrix->columns.start[row]; k < matrix->columns.start[row + 1]; k++) {
        memcpy(exact, matrix->blocks + (size_t)k * n * n, (size_t)(n * n) * sizeof *exact);
        float *block = mf_compact_block(compact, mf_compact_place(compact, row, k), n);
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++)
                block[j * n + i] = (float)(exact[j * n + i] * scale[i]);
        for (int i = 0; i < n; i++)
            lost[i] += exact[i] * scale[i] - block[i];
    }
    for (int i = 0; i < n; i++)
        compact->remainders[(size_t)row * n + i] = lost[i];
}

void mf_compact_convert(mf_compact *compact, const double *row_sizes)
{
    mf_index n_rows = compact->matrix->n_rows;
#pragma omp parallel for
    for (mf_index first = 0; first < n_rows; first += MF_COMPACT_RUN)
        for (mf_index row = first; row < n_rows && row < first + MF_COMPACT_RUN; row++)
            MF_BY_ORDER(compact->matrix->block_size, convert_row, compact, row_sizes, row)
}

MF_INLINE void multiply_row(const mf_compact *compact, const double *x, double *product,
                            mf_index row, int n)
{
    const mf_adjacency *columns = &compact->matrix->columns;
    mf_lanes sum[MF_MAX_LANES];
    mf_clear_lanes(sum, n);
    for (mf_index k = columns->start[row]; k < columns->start[row + 1]; k++)
        mf_add_product(sum, mf_compact_block(compact, mf_compact_place(compact, row, k), n),
                       x + (size_t)columns->item[k] * n, n);
    for (int i = 0; i < n; i++)
        product[(size_t)row * n + i] =
            mf_lane(sum, i) + compact->remainders[(size_t)row * n + i] * x[(size_t)row * n];
}

MF_WIDEST void mf_compact_multiply(const mf_compact *compact, const double *x, double *product)
{
#pragma omp parallel for
    for (mf_index row = 0; row < compact->matrix->n_rows; row++)
        MF_BY_ORDER(compact->matrix->block_size, multiply_row, compact, x, product, row)
}
