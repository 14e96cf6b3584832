#include "flowsolver/linear/cpr/narrow.h"

#include <math.h>

#include "protocol/base/memory.h"

/* Of the diagonal block's slopes by pressure. */
static const double least_share = 0.02;

static double size_by_pressure(const float *block, int n)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += fabsf(block[i]);
    return sum;
}

static bool share_face(const mf_grid *grid, mf_index cell, mf_index other)
{
    for (mf_index k = grid->cell_connections.start[cell];
         k < grid->cell_connections.start[cell + 1]; k++) {
        const mf_index *sides = grid->connection_cells[grid->cell_connections.item[k]];
        if (sides[0] == other || sides[1] == other)
            return true;
    }
    return false;
}

mf_narrow mf_narrow_new(const mf_compact *compact, const mf_grid *grid)
{
    const mf_matrix *matrix = compact->matrix;
    int n = matrix->block_size;
    size_t capacity = (size_t)matrix->columns.start[matrix->n_rows];
    mf_narrow narrow = {compact, n,
                        mf_sparsity_new(matrix->n_rows, grid->n_cells - grid->n_owned, capacity),
                        mf_alloc(capacity, sizeof(mf_index))};
    for (mf_index row = 0, end = 0; row < matrix->n_rows; row++) {
        double least = least_share * size_by_pressure(mf_compact_diagonal(compact, row, n), n);
        for (mf_index k = matrix->columns.start[row]; k < matrix->columns.start[row + 1]; k++) {
            mf_index column = matrix->columns.item[k], place = mf_compact_place(compact, row, k);
            if (column != row &&
                (size_by_pressure(mf_compact_block(compact, place, n), n) > least ||
                 share_face(grid, row, column))) {
                narrow.sparsity.column[end] = column;
                narrow.source[end++] = place;
            }
        }
        mf_sparsity_end_row(&narrow.sparsity, row, end - narrow.sparsity.start[row]);
    }
    mf_sparsity_trim(&narrow.sparsity);
    narrow.source = mf_shrink(narrow.source, mf_count_entries(&narrow.sparsity), sizeof(mf_index));
    return narrow;
}

void mf_narrow_free(mf_narrow *narrow)
{
    mf_sparsity_free(&narrow->sparsity);
    free(narrow->source);
    *narrow = (mf_narrow){0};
}
