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

/* A 3D grid with no mesh: four cells along x, at 5, 15, 25 and 35 m, in the reverse of their file's
 * order. Connections 0 to 2 join neighbours, 3 joins the two end cells, and 4 and 5 lead out at
 * x = 0 and 40 m. Their areas and distances all differ, and are not those of the centroids. */
enum { LIST_CELLS = 4, LIST_INTERIOR = 4, LIST_CONNECTIONS = 6 };
mf_grid *sample_connection_list(void);

#endif
