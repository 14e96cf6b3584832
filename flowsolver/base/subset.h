/* A subset of indices, such as the cells or connections that one rank keeps, with maps both
 * ways. */
#ifndef MF_SUBSET_H
#define MF_SUBSET_H

#include "flowsolver/base/adjacency.h"

typedef struct {
    mf_index count;
    mf_index *whole; /* for each member, its index in the whole set */
    mf_index *local; /* for each index in the whole set, that in the subset, or -1 */
} mf_subset;

/* An empty subset of `n_all` things. */
mf_subset mf_subset_new(mf_index n_all);
/* Does nothing if `index` is a member already. */
void mf_subset_add(mf_subset *subset, mf_index index);
/* The chosen entries, each of `size` bytes, for the caller to free. NULL gives NULL. */
void *mf_subset_pick(const mf_subset *subset, const void *array, size_t size);
void mf_subset_free(mf_subset *subset);

#endif
