/* Small meshes of the unit square and cube, with the box's groups xmin to zmax in 2D. */
#ifndef MF_SAMPLE_MESHES_H
#define MF_SAMPLE_MESHES_H

#include "flowsolver/grid/mesh/mesh.h"

typedef enum {
    SEGMENTS,
    TRIANGLES,
    QUADRILATERALS,
    MIXED_2D,
    TETRAHEDRA,
    PRISMS,
    HEXAHEDRA,
    N_SAMPLE_KINDS
} sample_kind;

/* A grid of n boxes a side, cut into cells of both orientations. Inner vertices are moved at random
 * by up to `distortion` of a box, in a way that keeps every face plane. */
mf_grid *sample_mesh(sample_kind kind, int n, double distortion);

#endif
