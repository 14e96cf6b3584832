#ifndef MF_GEOMETRY_H
#define MF_GEOMETRY_H

#include "flowsolver/grid/mesh/raw_mesh.h"

/* Gives a mesh that has its vertices and topology its centres, normals, areas and volumes. A cell
 * that is flat, tangled or folded over another is blamed on the outline. */
bool mf_mesh_measure(mf_grid *grid, const mf_raw_mesh *raw, mf_error *error);

#endif
