/* x = (D^-1 A)^-1 D^-1 b. The smoother's pivots D give all rows a like scale. */
#include "flowsolver/linear/amg/coarsest.h"

#include <string.h>

#include "flowsolver/base/dense.h"
#include "flowsolver/base/ranks.h"
#include "protocol/base/memory.h"

/* Aggregates do not span ranks, so with very many of those the last level stays above this. */
enum { MOST_ROWS = 300 };

/* The inversion's work goes as the cube of this, and so stays a fixed share of the whole. */
double mf_coarsest_size(double n_finest_rows)
{
    return fmin(1.5 * cbrt(n_finest_rows), MOST_ROWS / 2.0);
}

static size_t number_of(const mf_coarsest *coarsest, const mf_sparsity *at, mf_index column)
{
    return (size_t)(column < at->n_rows ? coarsest->first_row + column
                                        : coarsest->ghost_numbers[column - at->n_rows]);
}

static void place_block(const mf_coarsest *coarsest, const mf_level *last, mf_index row,
                        mf_index column, mf_coupling block)
{
    const mf_sparsity *at = &last->matrix.sparsity;
    size_t size = 2 * (size_t)last->n_global_rows;
    mf_coupling scaled = mf_coupling_product(last->inverses[row], block);
    for (int i = 0; i < 2; i++) {
        double *dense = coarsest->inverse + (2 * number_of(coarsest, at, row) + i) * size +
                        2 * number_of(coarsest, at, column);
        dense[0] = scaled.by_p[i];
        dense[1] = scaled.by_h[i];
    }
}

void mf_coarsest_invert(mf_coarsest *coarsest, const mf_level *last)
{
    const mf_sparsity *at = &last->matrix.sparsity;
    size_t size = 2 * (size_t)last->n_global_rows, swaps[2 * MOST_ROWS];
    if (last->n_global_rows > MOST_ROWS)
        return;
    if (!coarsest->inverse) {
        coarsest->inverse = mf_alloc(size * size, sizeof(double));
        coarsest->b = mf_alloc(size, sizeof(double));
    }
    memset(coarsest->inverse, 0, size * size * sizeof(double));
    for (mf_index row = 0; row < at->n_rows; row++) {
        place_block(coarsest, last, row, row, last->matrix.diagonal[row]);
        for (mf_index k = at->start[row]; k < at->start[row + 1]; k++)
            place_block(coarsest, last, row, at->column[k], last->matrix.entries[k]);
    }
    mf_ranks_sum_spinning(coarsest->inverse, size * size);
    coarsest->is_invertible = mf_invert(size, coarsest->inverse, swaps);
}

void mf_coarsest_solve(const mf_coarsest *coarsest, const mf_level *last)
{
    const mf_sparsity *at = &last->matrix.sparsity;
    size_t size = 2 * (size_t)last->n_global_rows;
    memset(coarsest->b, 0, size * sizeof(double));
    for (mf_index row = 0; row < at->n_rows; row++) {
        mf_pair scaled = mf_coupling_times(last->inverses[row], last->b[row]);
        memcpy(coarsest->b + 2 * number_of(coarsest, at, row), &scaled, sizeof scaled);
    }
    mf_ranks_sum_spinning(coarsest->b, size);
    for (mf_index k = 0; k < at->n_rows + at->n_ghosts; k++) {
        const double *for_p = coarsest->inverse + 2 * number_of(coarsest, at, k) * size;
        const double *for_h = for_p + size;
        mf_pair sum = {0};
        for (size_t j = 0; j < size; j++)
            sum += (mf_pair){for_p[j], for_h[j]} * coarsest->b[j];
        last->x[k] = sum;
    }
}

void mf_coarsest_free(mf_coarsest *coarsest)
{
    free(coarsest->ghost_numbers);
    free(coarsest->inverse);
    free(coarsest->b);
}
