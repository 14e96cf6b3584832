/* A topological sort of the upwind graph, by depth-first search from each row in turn. The order
 * stays close to the grid's own, which suits the cache. */
#include "flowsolver/linear/cpr/downstream.h"

#include "protocol/base/memory.h"

/* The component balances depend on a neighbour's h and z only if that neighbour is upwind. */
static bool is_upwind(const mf_sparsified *sparsified, mf_index entry)
{
    int n = sparsified->block_size;
    const float *block = mf_sparsified_block(sparsified, entry, n);
    for (int j = 1; j < n; j++)
        for (int i = 0; i < n - 1; i++)
            if (block[j * n + i] != 0)
                return true;
    return false;
}

void mf_order_downstream(const mf_sparsified *sparsified, mf_index first, mf_index end,
                         mf_index *order)
{
    const mf_sparsity *at = &sparsified->sparsity;
    mf_index *path = mf_alloc((size_t)(end - first), sizeof *path);
    /* For each row, one more than the entries that have been followed; 0 until it is reached. */
    mf_index *progress = mf_alloc((size_t)(end - first), sizeof *progress);
    for (mf_index root = first; root < end; root++) {
        if (progress[root - first] > 0)
            continue;
        path[0] = root;
        progress[root - first] = 1;
        for (mf_index depth = 1; depth > 0;) {
            mf_index row = path[depth - 1], k = at->start[row] + progress[row - first]++ - 1;
            mf_index other = k < at->ghost_start[row] ? at->column[k] : end;
            if (other >= end) {
                *order++ = path[--depth];
            } else if (other >= first && progress[other - first] == 0 && is_upwind(sparsified, k)) {
                path[depth++] = other;
                progress[other - first] = 1;
            }
        }
    }
    free(progress);
    free(path);
}
