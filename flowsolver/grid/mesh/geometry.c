/* A cell in d dimensions is a union of cones from the mean m of its vertices over its faces. With
 * a face's outward area vector a and centre x, its cone has
 *
 *     volume = a . (x - m) / d,        centroid = m + (x - m) d / (d + 1).
 *
 * Positions are relative to m, so that map coordinates in the millions cost no accuracy. */
#include "flowsolver/grid/mesh/geometry.h"

#include <math.h>

#include "flowsolver/base/vector.h"
#include "protocol/base/inline.h"
#include "protocol/base/memory.h"

/* A centroid nearer than this to a face, relative to the cell's extent, is taken to lie on it. */
static const double flatness = 1e-10;

typedef struct {
    double area[3], centre[3];
} side_measure;

typedef struct {
    double middle[3], extent;
    double corner[MF_MAX_CELL_VERTICES][3];
    side_measure side[MF_MAX_CELL_FACES];
    double centroid[3], volume; /* negative for a cell of negative orientation */
} cell_measure;

/* As a fan of triangles about the mean of its vertices, since it may be warped. Inlined so
 * that its loops unroll. */
MF_INLINE side_measure measure_polygon(const cell_measure *cell, const int *vertices, int count)
{
    side_measure side = {0};
    double hub[3] = {0}, spoke[MF_MAX_FACE_VERTICES][3], piece[MF_MAX_FACE_VERTICES][3];
    for (int i = 0; i < count; i++)
        mf_add_scaled(hub, 1.0 / count, cell->corner[vertices[i]]);
    for (int i = 0; i < count; i++)
        mf_subtract(cell->corner[vertices[i]], hub, spoke[i]);
    for (int i = 0; i < count; i++) {
        mf_cross(spoke[i], spoke[i + 1 < count ? i + 1 : 0], piece[i]);
        mf_add_scaled(side.area, 0.5, piece[i]);
    }
    double per_square = 1 / (6 * mf_dot(side.area, side.area));
    for (int i = 0; i < count; i++) {
        double third_of_share = mf_dot(piece[i], side.area) * per_square;
        mf_add_scaled(side.centre, third_of_share, spoke[i]);
        mf_add_scaled(side.centre, third_of_share, spoke[i + 1 < count ? i + 1 : 0]);
    }
    mf_add_scaled(side.centre, 1, hub);
    return side;
}

static side_measure measure_side(const cell_measure *cell, const mf_shape *shape, int face)
{
    const int *vertices = shape->face[face].vertex;
    if (shape->dimension == 3)
        return shape->face[face].n_vertices == 3 ? measure_polygon(cell, vertices, 3)
                                                 : measure_polygon(cell, vertices, 4);
    const double *from = cell->corner[vertices[0]], *to = cell->corner[vertices[1]];
    if (shape->dimension == 1)
        return (side_measure){.area = {face == 0 ? -1 : 1}, .centre = {from[0]}};
    return (side_measure){.area = {to[1] - from[1], from[0] - to[0]},
                          .centre = {(from[0] + to[0]) / 2, (from[1] + to[1]) / 2}};
}

static void measure_cell(const mf_grid *grid, const mf_shape *shape, const mf_index *vertices,
                         cell_measure *cell)
{
    *cell = (cell_measure){0};
    for (int i = 0; i < shape->n_vertices; i++)
        mf_add_scaled(cell->middle, 1, grid->mesh->vertex[vertices[i]]);
    for (int axis = 0; axis < 3; axis++)
        cell->middle[axis] /= shape->n_vertices;
    double farthest = 0;
    for (int i = 0; i < shape->n_vertices; i++) {
        mf_subtract(grid->mesh->vertex[vertices[i]], cell->middle, cell->corner[i]);
        double square = mf_dot(cell->corner[i], cell->corner[i]);
        farthest = square > farthest ? square : farthest;
    }
    cell->extent = sqrt(farthest);

    double moment[3] = {0}, d = shape->dimension;
    for (int face = 0; face < shape->n_faces; face++) {
        cell->side[face] = measure_side(cell, shape, face);
        double cone = mf_dot(cell->side[face].area, cell->side[face].centre) / d;
        cell->volume += cone;
        mf_add_scaled(moment, cone, cell->side[face].centre);
    }
    mf_add_scaled(cell->centroid, d / (d + 1) / cell->volume, moment);
}

/* Stores a face from its first cell, and checks the second against it. Returns a fault or NULL. */
static const char *place_face(mf_grid *grid, mf_index f, bool is_first, const cell_measure *cell,
                              const side_measure *side)
{
    double area = sqrt(mf_dot(side->area, side->area)), normal[3] = {0}, reach[3];
    for (int axis = 0; axis < grid->dimension; axis++)
        normal[axis] = side->area[axis] / copysign(area, cell->volume);
    mf_subtract(side->centre, cell->centroid, reach);
    if (!(mf_dot(normal, reach) > flatness * cell->extent))
        return "is degenerate: it is flat, twisted or far from convex; mesh it again";
    if (!is_first)
        return mf_dot(normal, grid->normal[f]) < 0
                   ? NULL
                   : "overlaps its neighbour: the mesh is folded there; mesh it again";
    grid->area[f] = area * grid->mesh->transverse;
    for (int axis = 0; axis < 3; axis++) {
        grid->normal[f][axis] = normal[axis];
        grid->connection_centre[f][axis] = cell->middle[axis] + side->centre[axis];
    }
    return NULL;
}

/* Pappus's theorem: a ring's volume or area is that of its section times 2 pi r of the centroid. */
static void revolve(mf_grid *grid)
{
    for (mf_index c = 0; c < grid->n_cells; c++)
        grid->volume[c] *= 2 * M_PI * grid->centroid[c][0];
    for (mf_index f = 0; f < grid->n_connections; f++) {
        /* From the vertices, so that it is exactly 0 on the axis. */
        const mf_index *ends = mf_row(&grid->mesh->face_vertices, f);
        grid->area[f] *= M_PI * (grid->mesh->vertex[ends[0]][0] +
                                 grid->mesh->vertex[ends[grid->dimension - 1]][0]);
    }
}

bool mf_mesh_measure(mf_grid *grid, const mf_raw_mesh *raw, mf_error *error)
{
    grid->centroid = mf_alloc(grid->n_cells, sizeof *grid->centroid);
    grid->volume = mf_alloc(grid->n_cells, sizeof *grid->volume);
    grid->mesh->mirrored = mf_alloc(grid->n_cells, sizeof *grid->mesh->mirrored);
    grid->connection_centre = mf_alloc(grid->n_connections, sizeof *grid->connection_centre);
    grid->normal = mf_alloc(grid->n_connections, sizeof *grid->normal);
    grid->area = mf_alloc(grid->n_connections, sizeof *grid->area);
    for (mf_index c = 0; c < grid->n_cells; c++) {
        const mf_shape *shape = mf_cell_shape(grid, c);
        cell_measure cell;
        measure_cell(grid, shape, mf_row(&grid->mesh->cell_vertices, c), &cell);
        grid->volume[c] = fabs(cell.volume) * grid->mesh->transverse;
        grid->mesh->mirrored[c] = cell.volume < 0;
        for (int axis = 0; axis < grid->dimension; axis++)
            grid->centroid[c][axis] = cell.middle[axis] + cell.centroid[axis];
        for (int face = 0; face < shape->n_faces; face++) {
            mf_index f = mf_row(&grid->cell_connections, c)[face];
            const char *fault =
                place_face(grid, f, grid->connection_cells[f][0] == c, &cell, &cell.side[face]);
            if (fault)
                return mf_raw_mesh_blame(raw, (mf_index)grid->file_index[c], fault, error);
        }
    }
    if (grid->radial)
        revolve(grid);
    return true;
}
