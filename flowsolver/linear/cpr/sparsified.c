#include "flowsolver/linear/cpr/sparsified.h"

#include <math.h>

#include "protocol/base/memory.h"

/* Relative to the 1-norm of the diagonal block's derivatives by pressure. */
static const double drop_tolerance = 0.02;

static double pressure_column_norm(const float *block, int n)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += fabsf(block[i]);
    return sum;
}

static bool are_connected(const mf_grid *grid, mf_index cell, mf_index other)
{
    for (mf_index k = grid->cell_connections.start[cell];
         k < grid->cell_connections.start[cell + 1]; k++) {
        const mf_index *sides = grid->connection_cells[grid->cell_connections.item[k]];
        if (sides[0] == other || sides[1] == other)
            return true;
    }
    return false;
}

mf_sparsified mf_sparsified_new(const mf_single_matrix *single, const mf_grid *grid)
{
    const mf_matrix *matrix = single->matrix;
    int n = matrix->block_size;
    size_t capacity = (size_t)matrix->columns.start[matrix->n_rows];
    mf_sparsified sparsified = {
        single, n, mf_sparsity_new(matrix->n_rows, grid->n_cells - grid->n_owned, capacity),
        mf_alloc(capacity, sizeof(mf_index))};
    for (mf_index row = 0, end = 0; row < matrix->n_rows; row++) {
        double least = drop_tolerance * pressure_column_norm(mf_single_diagonal(single, row, n), n);
        for (mf_index k = matrix->columns.start[row]; k < matrix->columns.start[row + 1]; k++) {
            mf_index column = matrix->columns.item[k], place = mf_single_place(single, row, k);
            if (column != row &&
                (pressure_column_norm(mf_single_block(single, place, n), n) > least ||
                 are_connected(grid, row, column))) {
                sparsified.sparsity.column[end] = column;
                sparsified.source[end++] = place;
            }
        }
        mf_sparsity_end_row(&sparsified.sparsity, row, end - sparsified.sparsity.start[row]);
    }
    mf_sparsity_trim(&sparsified.sparsity);
    sparsified.source =
        mf_shrink(sparsified.source, mf_count_entries(&sparsified.sparsity), sizeof(mf_index));
    return sparsified;
}

void mf_sparsified_free(mf_sparsified *sparsified)
{
    mf_sparsity_free(&sparsified->sparsity);
    free(sparsified->source);
    *sparsified = (mf_sparsified){0};
}
