#include "flowsolver/linear/sparsity.h"

#include "protocol/base/memory.h"

mf_sparsity mf_sparsity_new(mf_index n_rows, mf_index n_ghosts, size_t capacity)
{
    return (mf_sparsity){.n_rows = n_rows,
                         .n_ghosts = n_ghosts,
                         .start = mf_alloc((size_t)n_rows + 1, sizeof(mf_index)),
                         .upper = mf_alloc((size_t)n_rows, sizeof(mf_index)),
                         .ghost_start = mf_alloc((size_t)n_rows, sizeof(mf_index)),
                         .column = mf_alloc(capacity, sizeof(mf_index))};
}

void mf_sparsity_end_row(mf_sparsity *sparsity, mf_index row, mf_index count)
{
    mf_index k = sparsity->start[row], end = sparsity->start[row + 1] = k + count;
    while (k < end && sparsity->column[k] < row)
        k++;
    sparsity->upper[row] = k;
    while (k < end && sparsity->column[k] < sparsity->n_rows)
        k++;
    sparsity->ghost_start[row] = k;
}

void mf_sparsity_trim(mf_sparsity *sparsity)
{
    sparsity->column = mf_shrink(sparsity->column, mf_count_entries(sparsity), sizeof(mf_index));
}

void mf_sparsity_free(mf_sparsity *sparsity)
{
    free(sparsity->start);
    free(sparsity->upper);
    free(sparsity->ghost_start);
    free(sparsity->column);
    *sparsity = (mf_sparsity){0};
}
