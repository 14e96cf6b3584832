/* The off-diagonal pattern of a rank's rows of a sparse matrix, in compressed rows. */
#ifndef MF_SPARSITY_H
#define MF_SPARSITY_H

#include "flowsolver/base/adjacency.h"

/* Columns ascend in each row: from `start` the lower triangle, from `upper` the upper one, and from
 * `ghost_start` the ghosts. */
typedef struct {
    mf_index n_rows, n_ghosts;
    mf_index *start, *upper, *ghost_start, *column;
} mf_sparsity;

/* With room for `capacity` entries; the caller fills the rows in order. */
mf_sparsity mf_sparsity_new(mf_index n_rows, mf_index n_ghosts, size_t capacity);
/* Ends a row, once the caller has stored its `count` columns in ascending order. */
void mf_sparsity_end_row(mf_sparsity *sparsity, mf_index row, mf_index count);
/* After the last row: gives back the room that was not used. */
void mf_sparsity_trim(mf_sparsity *sparsity);
void mf_sparsity_free(mf_sparsity *sparsity);

static inline size_t mf_count_entries(const mf_sparsity *sparsity)
{
    return (size_t)sparsity->start[sparsity->n_rows];
}

/* The entry from `first` up to `end` that has this column, or -1. */
static inline mf_index mf_find_entry(const mf_sparsity *sparsity, mf_index first, mf_index end,
                                     mf_index column)
{
    for (mf_index k = first; k < end; k++)
        if (sparsity->column[k] == column)
            return k;
    return -1;
}

#endif
