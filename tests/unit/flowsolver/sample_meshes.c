#include "tests/unit/flowsolver/sample_meshes.h"

#include "flowsolver/grid/mesh/raw_mesh.h"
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
