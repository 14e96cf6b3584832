#ifndef MF_GEOMETRY_H
#define MF_GEOMETRY_H

#include "flowsolver/grid/mesh/raw_mesh.h"

/* Computes a grid's centres, normals, areas and volumes from its mesh. A cell that is flat, tangled
 * or folded over another is an error, which names its place in the raw mesh. */
bool mf_mesh_measure(mf_grid *grid, const mf_raw_mesh *raw, mf_error *error);

#endif
