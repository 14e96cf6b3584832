/* mesh.h5, put together from the ranks' parts of the grid. Without a mesh, each cell is a point at
 * its centroid. */
#ifndef MF_MESH_FILE_H
#define MF_MESH_FILE_H

#include "flowsolver/results/xdmf.h"

/* On all ranks, each with all the wells. Fills in `layout`. */
bool mf_mesh_file_write(const char *folder, const mf_grid *grid, const mf_well *wells,
                        size_t n_wells, mf_xdmf_mesh *layout, mf_error *error);

#endif
