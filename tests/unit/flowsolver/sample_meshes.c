#include "tests/unit/flowsolver/sample_meshes.h"

#include "flowsolver/grid/mesh/raw_mesh.h"
#include "protocol/base/memory.h"
#include "tests/unit/testing.h"

#include <stdlib.h>

typedef struct {
    int dimension, n_pieces, n_vertices, piece[6][8];
} cutting;

/* clang-format off */
static const cutting cuttings[] = {
    [SEGMENTS] = {1, 1, 2, {{1, 0}}},
    [TRIANGLES] = {2, 2, 3, {{0, 1, 2}, {0, 3, 2}}},
    [QUADRILATERALS] = {2, 1, 4, {{0, 1, 2, 3}}},
    [MIXED_2D] = {2, 1, 4, {{3, 2, 1, 0}}},
    [TETRAHEDRA] = {3, 6, 4, {{0, 1, 2, 6}, {0, 3, 2, 6}, {0, 3, 7, 6},
                              {0, 4, 7, 6}, {0, 4, 5, 6}, {0, 1, 5, 6}}},
    [PRISMS] = {3, 2, 6, {{0, 1, 2, 4, 5, 6}, {0, 3, 2, 4, 7, 6}}},
    [HEXAHEDRA] = {3, 1, 8, {{0, 1, 2, 3, 4, 5, 6, 7}}},
};
/* clang-format on */

static void distort(mf_raw_mesh *raw, sample_kind kind, int n, double distortion)
{
    bool in_columns = kind == PRISMS || kind == HEXAHEDRA;
    for (mf_index v = 0; v < raw->n_vertices; v++) {
        uint64_t seed = in_columns ? v % ((n + 1) * (n + 1)) : v;
        for (int axis = 0; axis < (in_columns ? 2 : raw->dimension); axis++) {
            double shift = distortion * (2 * random_uniform(&seed) - 1) / n;
            if (raw->vertex[v][axis] > 0 && raw->vertex[v][axis] < 1)
                raw->vertex[v][axis] += shift;
        }
    }
}

mf_grid *sample_mesh(sample_kind kind, int n, double distortion)
{
    mf_raw_mesh raw;
    mf_axis axis = {0};
    mf_axis_extend(&axis, 0, 1, n, 1);
    mf_raw_mesh_of_box(&raw, cuttings[kind].dimension, (mf_axis[]){axis, axis, axis}, false);
    raw.rectilinear = false;
    free(axis.edge);
    distort(&raw, kind, n, distortion);
    mf_row_list boxes = raw.cells;
    raw.cells = (mf_row_list){0};
    raw.well_ordered = false;
    for (mf_index b = 0; b < boxes.count; b++) {
        const cutting *cut = &cuttings[kind == MIXED_2D && b % 3 ? TRIANGLES : kind];
        for (int p = 0; p < cut->n_pieces; p++) {
            mf_index vertices[MF_MAX_CELL_VERTICES];
            for (int i = 0; i < cut->n_vertices; i++)
                vertices[i] = mf_row(&boxes.rows, b)[cut->piece[p][i]];
            mf_row_list_add(&raw.cells, vertices, cut->n_vertices);
        }
    }
    mf_adjacency_free(&boxes.rows);
    mf_error error;
    mf_grid *grid = mf_grid_from_mesh(&raw, 1, &error);
    mf_raw_mesh_free(&raw);
    if (!grid)
        fail_msg("%s", error.text);
    return grid;
}

static void list_connections(mf_grid *grid)
{
    static const mf_index cells[LIST_CONNECTIONS][2] = {{0, 1}, {1, 2},  {2, 3},
                                                        {0, 3}, {0, -1}, {3, -1}};
    static const double x[LIST_CONNECTIONS] = {10, 20, 30, 20, 0, 40};
    static const double normal[LIST_CONNECTIONS][3] = {{1}, {1}, {1}, {0, 0.6, 0.8}, {-1}, {1}};
    grid->connection_cells = memcpy(mf_alloc(1, sizeof cells), cells, sizeof cells);
    grid->normal = memcpy(mf_alloc(1, sizeof normal), normal, sizeof normal);
    grid->connection_centre = mf_alloc(LIST_CONNECTIONS, sizeof *grid->connection_centre);
    grid->area = mf_alloc(LIST_CONNECTIONS, sizeof *grid->area);
    grid->distance = mf_alloc(LIST_CONNECTIONS, sizeof *grid->distance);
    mf_row_list sides = {0};
    for (mf_index f = 0; f < LIST_CONNECTIONS; f++) {
        grid->connection_centre[f][0] = x[f];
        grid->area[f] = 2 + f;
        grid->distance[f][0] = 1 + 0.5 * f;
        grid->distance[f][1] = f < LIST_INTERIOR ? 7 + f : 0;
        mf_row_list_add(&sides, cells[f], f < LIST_INTERIOR ? 2 : 1);
    }
    grid->cell_connections = mf_adjacency_transpose(&sides.rows, LIST_CONNECTIONS, LIST_CELLS);
    mf_adjacency_free(&sides.rows);
}

mf_grid *sample_connection_list(void)
{
    mf_grid *grid = mf_alloc(1, sizeof *grid);
    *grid = (mf_grid){.dimension = 3,
                      .n_cells = LIST_CELLS,
                      .n_owned = LIST_CELLS,
                      .n_global_cells = LIST_CELLS,
                      .file_index = mf_alloc(LIST_CELLS, sizeof *grid->file_index),
                      .volume = mf_alloc(LIST_CELLS, sizeof *grid->volume),
                      .centroid = mf_alloc(LIST_CELLS, sizeof *grid->centroid),
                      .n_connections = LIST_CONNECTIONS,
                      .n_interior = LIST_INTERIOR,
                      .notes = mf_value_new(MF_LIST)};
    for (mf_index cell = 0; cell < LIST_CELLS; cell++) {
        grid->file_index[cell] = LIST_CELLS - 1 - cell;
        grid->volume[cell] = 10;
        grid->centroid[cell][0] = 5 + 10 * cell;
    }
    list_connections(grid);
    return grid;
}
