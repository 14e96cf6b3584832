#ifndef MF_GRID_READ_H
#define MF_GRID_READ_H

#include "flowsolver/grid/grid.h"

/* Builds the grid that a case's `mesh` section describes. Returns NULL after leaving diagnostics
 * on the section, which name the mesh file's line where that is at fault. */
mf_grid *mf_grid_read(mf_value *section);

#endif
