/* One rank's part of a whole mesh. */
#ifndef MF_LOCAL_MESH_H
#define MF_LOCAL_MESH_H

#include "flowsolver/grid/grid.h"

/* Some of the whole mesh's cells, faces or vertices, or of the whole model's streams. */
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

/* Has the cells whose `part` is `rank`, in their order, and as ghosts their neighbours by a vertex
 * and the cells that are `everywhere`. A face with a ghost on one side and nothing on the other
 * becomes a boundary face; it shares no vertex with an owned cell, so it enters no owned cell's
 * flux. Groups are left out. The caller frees `cells` and `faces`. */
mf_mesh *mf_local_mesh(const mf_mesh *whole, const int *part, int rank, const bool *everywhere,
                       mf_subset *cells, mf_subset *faces);

#endif
