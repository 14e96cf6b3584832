/* The vertices of a grid whose cells have shapes. The grid's connections are the cells' faces. */
#ifndef MF_MESH_H
#define MF_MESH_H

#include "flowsolver/grid/grid.h"
#include "flowsolver/grid/mesh/shapes.h"

struct mf_mesh {
    /* Thickness in 2D [m], cross-section in 1D [m2], 1 in 3D. Of a radial grid, the thickness of
     * its one layer, or else 1. */
    double transverse;
    bool rectilinear; /* a box or a radial grid */

    mf_index n_vertices;
    double (*vertex)[3];                        /* m */
    mf_index n_global_vertices, *vertex_number; /* in the whole mesh; NULL if this is it */
    mf_adjacency cell_vertices, face_vertices;
    bool *mirrored; /* of each cell: its vertices are in negative orientation, such as clockwise */
};

/* A cell's vertices and connections are in its shape's order. */
static inline const mf_shape *mf_cell_shape(const mf_grid *grid, mf_index cell)
{
    return mf_shape_of(grid->dimension, mf_row_length(&grid->mesh->cell_vertices, cell));
}

#endif
