/* Which rank owns each cell. */
#ifndef MF_PARTITION_H
#define MF_PARTITION_H

#include "flowsolver/grid/grid.h"

/* Cuts a whole grid into `n_parts` of about equal size, across few connections, and alike on every
 * run. Fills `part` for each cell. No part is empty, so there must be at least as many cells. */
bool mf_partition(const mf_grid *grid, int n_parts, int *part, mf_error *error);

#endif
