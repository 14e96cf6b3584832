/* Where one rank's rows lie in a table of a file. Such a table is written and read in slabs, so
 * that no rank holds all of a large one. */
#ifndef MF_IO_ROWS_H
#define MF_IO_ROWS_H

#include <hdf5.h>

#include "flowsolver/base/adjacency.h"
#include "protocol/base/error.h"

typedef struct {
    size_t count, total;          /* here, and in the file */
    const mf_global_index *place; /* of each; negative to leave it out. NULL if they are in order */
} mf_rows;

typedef struct {
    size_t first, height, columns;
} mf_slab;

/* The one after the last has no height. */
mf_slab mf_first_slab(size_t total, size_t columns);
mf_slab mf_next_slab(mf_slab slab, size_t total);

/* Row k's place in the slab; at least the slab's height if it lies outside. */
static inline size_t mf_place_in_slab(const mf_rows *rows, size_t k, mf_slab slab)
{
    return (rows->place ? (size_t)rows->place[k] : k) - slab.first;
}

/* Returns the slab's space in memory, and sets that in the dataset. The caller closes both. */
hid_t mf_slab_select(hid_t dataset, mf_slab slab, hid_t *in_file);

#endif
