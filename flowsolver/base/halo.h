/* Halo exchange: copies the values of ghosts from the ranks that own them. */
#ifndef MF_HALO_H
#define MF_HALO_H

#include "flowsolver/base/adjacency.h"

typedef struct mf_halo mf_halo;

/* The ranks number what they own consecutively. All functions here are collective. On a single rank
 * this returns NULL, which the others accept. */
mf_halo *mf_halo_new(mf_index n_owned, mf_index n_ghosts, const mf_index *ghost_numbers, int width);
void mf_halo_free(mf_halo *halo);

/* `values` has `width` numbers for each owned item, and then room for each ghost's. */
void mf_halo_fill(const mf_halo *halo, double *values);

#endif
