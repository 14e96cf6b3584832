/* One rank's part of a whole grid. */
#ifndef MF_LOCAL_GRID_H
#define MF_LOCAL_GRID_H

#include "flowsolver/base/subset.h"
#include "flowsolver/grid/grid.h"

/* Has the cells whose `part` is `rank`, in their order, and as ghosts the others that are `needed`.
 * A connection from a ghost to a cell that is left out becomes a boundary connection. Groups are
 * left out. The caller frees `cells` and `connections`. */
mf_grid *mf_local_grid(const mf_grid *whole, const int *part, int rank, const bool *needed,
                       mf_subset *cells, mf_subset *connections);

#endif
