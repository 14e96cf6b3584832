/* mesh.h5, put together from the ranks' parts of the mesh. */
#ifndef MF_MESH_FILE_H
#define MF_MESH_FILE_H

#include "flowsolver/results/xdmf.h"

/* On all ranks. Fills in `layout`. */
bool mf_mesh_file_write(const char *folder, const mf_grid *grid, mf_xdmf_mesh *layout,
                        mf_error *error);

#endif
