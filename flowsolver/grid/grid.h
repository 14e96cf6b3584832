/* One rank's part of a grid: cells, and connections between them. This is all that the equations
 * know of space. A mesh (mesh/mesh.h) is one way to make a grid, and then each face is a
 * connection.
 *
 * Owned cells come first, then ghosts: the other ranks' cells that the owned cells' equations
 * need. Cells are ordered for the cache, so `file_index` is what users see. Interior connections
 * come first, then boundary connections, which lead from a cell to the outside.
 *
 * Lengths are in metres. Vectors always have three entries, the unused ones 0. Volumes and areas
 * include the thickness of a 2D grid and the cross-section of a 1D one. On a radial grid they are
 * those of whole rings, a connection on the axis has no area, and centroids lie midway in r. */
#ifndef MF_GRID_H
#define MF_GRID_H

#include "flowsolver/base/adjacency.h"
#include "protocol/base/error.h"
#include "protocol/settings/value.h"

typedef enum { MF_CELLS, MF_BOUNDARY_FACES } mf_entity;

typedef struct {
    char *name;
    bool of_cells;            /* or of connections, which need not lie on the boundary */
    mf_index count, *members; /* ascending */
    size_t capacity;
} mf_group;

typedef struct mf_mesh mf_mesh;

/* It owns all that it points to. */
typedef struct {
    int dimension;
    bool radial; /* the axes are r, or r and z, and each cell is a whole ring */

    mf_index n_cells, n_owned;
    mf_global_index n_global_cells;
    /* The ranks number their owned cells one after another, from first_number on. */
    mf_index first_number, *ghost_number; /* for each ghost; NULL if there are none */
    mf_global_index *file_index;          /* each cell's place in the grid's file, from 0 */
    double *volume;
    double (*centroid)[3];
    mf_adjacency cell_connections;

    mf_index n_connections, n_interior;
    mf_index (*connection_cells)[2]; /* ascending, but the second is -1 on the boundary */
    double (*connection_centre)[3];
    double (*normal)[3]; /* of unit length, out of the first cell */
    double *area;
    /* From each of the two cells to the connection, along its normal. If NULL, the centroids and
     * the connection's centre give the distances. */
    double (*distance)[2];

    mf_mesh *mesh; /* the vertices, for MPFA, well paths and pictures; NULL if there are none */

    int n_groups;
    mf_group *groups;

    mf_value *notes; /* a list of remarks for the user */
} mf_grid;

void mf_grid_free(mf_grid *grid);
void mf_groups_free(mf_group *groups, int count);

static inline mf_index mf_count_boundary_connections(const mf_grid *grid)
{
    return grid->n_connections - grid->n_interior;
}

/* The cell beside boundary connection b, which is connection n_interior + b. */
static inline mf_index mf_boundary_cell(const mf_grid *grid, mf_index b)
{
    return grid->connection_cells[grid->n_interior + b][0];
}

static inline const char *mf_axis_name(bool radial, int axis)
{
    static const char *const names[2][3] = {{"x", "y", "z"}, {"r", "z", ""}};
    return names[radial][axis];
}

/* A point's last coordinate, but 0 on a radial grid of one layer, which is horizontal. */
static inline double mf_elevation(const mf_grid *grid, const double point[3])
{
    return grid->radial && grid->dimension == 1 ? 0 : point[grid->dimension - 1];
}

typedef struct {
    double low[3], high[3];
} mf_bounds;

/* Of the vertices or, if there are none, of the centroids and the connections' centres. */
mf_bounds mf_grid_bounds(const mf_grid *grid);

/* A point for a message, such as "(15, 10.25) m". Returns `buffer`. */
enum { MF_POINT_TEXT_SIZE = 64 };
const char *mf_point_text(const double point[3], int dimension, char buffer[MF_POINT_TEXT_SIZE]);

#endif
