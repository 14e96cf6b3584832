#include "flowsolver/mesh/outline.h"

#include "protocol/base/memory.h"

/* A hexahedron's vertices. The first four are a quadrilateral's, the first two a segment's. */
static const int corner_offset[8][3] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                                        {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}};

static const char *const side_names[3][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}, {"zmin", "zmax"}};

static void split_index(mf_index index, const mf_index extent[3], mf_index position[3])
{
    for (int axis = 0; axis < 3; axis++) {
        position[axis] = index % extent[axis];
        index /= extent[axis];
    }
}

static void add_side(mf_outline *outline, const mf_index *corners, int axis, int side)
{
    mf_index facet[MF_MAX_FACE_VERTICES] = {0}, count = 0;
    for (int i = 0; i < 1 << outline->dimension; i++)
        if (corner_offset[i][axis] == side)
            facet[count++] = corners[i];
    mf_group_add(mf_outline_group(outline, side_names[axis][side], false), outline->facets.count);
    mf_row_list_add(&outline->facets, facet, count);
}

static void add_cell(mf_outline *outline, const mf_index at[3], const mf_index cells[3],
                     const mf_index vertices[3])
{
    mf_index corners[MF_MAX_CELL_VERTICES] = {0};
    for (int i = 0; i < 1 << outline->dimension; i++)
        for (int axis = 2; axis >= 0; axis--)
            corners[i] = corners[i] * vertices[axis] + at[axis] + corner_offset[i][axis];
    mf_row_list_add(&outline->cells, corners, 1 << outline->dimension);
    for (int axis = 0; axis < 3 && axis < outline->dimension; axis++) {
        if (at[axis] == 0)
            add_side(outline, corners, axis, 0);
        if (at[axis] == cells[axis] - 1)
            add_side(outline, corners, axis, 1);
    }
}

void mf_outline_box(mf_outline *outline, int dimension, const double *size, const mf_index *cells)
{
    *outline = (mf_outline){.name = "the box", .dimension = dimension, .well_ordered = true};
    mf_index n_cells[3] = {1, 1, 1}, n_vertices[3] = {1, 1, 1}, at[3];
    for (int axis = 0; axis < dimension; axis++) {
        n_cells[axis] = cells[axis];
        n_vertices[axis] = cells[axis] + 1;
        for (int side = 0; side < 2; side++)
            mf_outline_group(outline, side_names[axis][side], false);
    }
    outline->n_vertices = n_vertices[0] * n_vertices[1] * n_vertices[2];
    outline->vertex = mf_alloc(outline->n_vertices, sizeof *outline->vertex);
    for (mf_index v = 0; v < outline->n_vertices; v++) {
        split_index(v, n_vertices, at);
        for (int axis = 0; axis < dimension; axis++)
            outline->vertex[v][axis] = size[axis] * at[axis] / cells[axis];
    }
    for (mf_index c = 0; c < n_cells[0] * n_cells[1] * n_cells[2]; c++) {
        split_index(c, n_cells, at);
        add_cell(outline, at, n_cells, n_vertices);
    }
}
