/* Brings the values of ghosts from the ranks that own them. */
#ifndef MF_HALO_H
#define MF_HALO_H

#include "flowsolver/base/adjacency.h"

typedef struct mf_halo mf_halo;

/* The ranks number what they own one after another. All of them must call this together, and the
 * rest too. NULL, which the rest accept, on a single rank. */
mf_halo *mf_halo_new(mf_index n_owned, mf_index n_ghosts, const mf_index *ghost_numbers, int width);
void mf_halo_free(mf_halo *halo);

/* `values` has `width` numbers for each owned item, and then room for each ghost's. */
void mf_halo_fill(const mf_halo *halo, double *values);

#endif
