/* Lists of lists of indices, in compressed rows. */
#ifndef MF_ADJACENCY_H
#define MF_ADJACENCY_H

#include <stddef.h>
#include <stdint.h>

typedef int32_t mf_index;        /* on this rank */
typedef int64_t mf_global_index; /* in the whole grid */

/* Row r is item[start[r]] .. item[start[r + 1] - 1]. */
typedef struct {
    mf_index *start, *item;
} mf_adjacency;

static inline mf_index *mf_row(const mf_adjacency *adjacency, mf_index row)
{
    return adjacency->item + adjacency->start[row];
}

static inline mf_index mf_row_length(const mf_adjacency *adjacency, mf_index row)
{
    return adjacency->start[row + 1] - adjacency->start[row];
}

/* The first place of `item` in `items`, or -1. */
static inline mf_index mf_place_of(mf_index item, const mf_index *items, mf_index count)
{
    for (mf_index i = 0; i < count; i++)
        if (items[i] == item)
            return i;
    return -1;
}

/* For each of the `n_items` items, the rows that hold it, ascending. */
mf_adjacency mf_adjacency_transpose(const mf_adjacency *adjacency, mf_index n_rows,
                                    mf_index n_items);
void mf_adjacency_free(mf_adjacency *adjacency);

/* An adjacency that grows row by row. It starts zeroed. */
typedef struct {
    mf_adjacency rows;
    mf_index count;
    size_t start_capacity, item_capacity;
} mf_row_list;

void mf_row_list_add(mf_row_list *list, const mf_index *items, mf_index count);

/* For qsort and bsearch. */
int mf_compare_indices(const void *first, const void *second);
/* Sorts `items` and drops repeats. Returns how many are left. */
mf_index mf_sort_unique(mf_index *items, mf_index count);

#endif
