/* Some of a list of things, such as the cells or connections that one rank keeps. */
#ifndef MF_SUBSET_H
#define MF_SUBSET_H

#include "flowsolver/base/adjacency.h"

typedef struct {
    mf_index count;
    mf_index *whole; /* of each that is chosen, its index among all */
    mf_index *local; /* of each of all, its index among the chosen, or -1 */
} mf_subset;

/* An empty subset of `n_all` things. */
mf_subset mf_subset_new(mf_index n_all);
/* Unless it is there already. */
void mf_subset_add(mf_subset *subset, mf_index index);
/* The chosen entries, each of `size` bytes, for the caller to free. NULL gives NULL. */
void *mf_subset_pick(const mf_subset *subset, const void *array, size_t size);
void mf_subset_free(mf_subset *subset);

#endif
