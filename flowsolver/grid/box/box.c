#include "flowsolver/grid/mesh/raw_mesh.h"

#include <stdio.h>

#include "protocol/base/memory.h"

/* A hexahedron's vertices. The first four are a quadrilateral's, the first two a segment's. */
static const int corner_offset[8][3] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                                        {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}};

static mf_group *side_group(mf_raw_mesh *raw, int axis, int side)
{
    char name[8];
    snprintf(name, sizeof name, "%s%s", mf_axis_name(raw->radial, axis), side ? "max" : "min");
    return mf_raw_mesh_group(raw, name, false);
}

static void split_index(mf_index index, const mf_index extent[3], mf_index position[3])
{
    for (int axis = 0; axis < 3; axis++) {
        position[axis] = index % extent[axis];
        index /= extent[axis];
    }
}

static void add_side(mf_raw_mesh *raw, const mf_index *corners, int axis, int side)
{
    mf_index facet[MF_MAX_FACE_VERTICES] = {0}, count = 0;
    for (int i = 0; i < 1 << raw->dimension; i++)
        if (corner_offset[i][axis] == side)
            facet[count++] = corners[i];
    mf_group_add(side_group(raw, axis, side), raw->facets.count);
    mf_row_list_add(&raw->facets, facet, count);
}

static void add_cell(mf_raw_mesh *raw, const mf_index at[3], const mf_index cells[3],
                     const mf_index vertices[3])
{
    mf_index corners[MF_MAX_CELL_VERTICES] = {0};
    for (int i = 0; i < 1 << raw->dimension; i++)
        for (int axis = 2; axis >= 0; axis--)
            corners[i] = corners[i] * vertices[axis] + at[axis] + corner_offset[i][axis];
    mf_row_list_add(&raw->cells, corners, 1 << raw->dimension);
    for (int axis = 0; axis < 3 && axis < raw->dimension; axis++) {
        if (at[axis] == 0)
            add_side(raw, corners, axis, 0);
        if (at[axis] == cells[axis] - 1)
            add_side(raw, corners, axis, 1);
    }
}

void mf_raw_mesh_of_box(mf_raw_mesh *raw, int dimension, const mf_axis *axes, bool radial)
{
    *raw = (mf_raw_mesh){.name = radial ? "the radial grid" : "the box",
                         .dimension = dimension,
                         .radial = radial,
                         .rectilinear = true,
                         .well_ordered = true};
    mf_index n_cells[3] = {1, 1, 1}, n_vertices[3] = {1, 1, 1}, at[3];
    for (int axis = 0; axis < dimension; axis++) {
        n_cells[axis] = axes[axis].n_cells;
        n_vertices[axis] = n_cells[axis] + 1;
        for (int side = 0; side < 2; side++)
            side_group(raw, axis, side);
    }
    raw->n_vertices = n_vertices[0] * n_vertices[1] * n_vertices[2];
    raw->vertex = mf_alloc(raw->n_vertices, sizeof *raw->vertex);
    for (mf_index v = 0; v < raw->n_vertices; v++) {
        split_index(v, n_vertices, at);
        for (int axis = 0; axis < dimension; axis++)
            raw->vertex[v][axis] = axes[axis].edge[at[axis]];
    }
    for (mf_index c = 0; c < n_cells[0] * n_cells[1] * n_cells[2]; c++) {
        split_index(c, n_cells, at);
        add_cell(raw, at, n_cells, n_vertices);
    }
}
