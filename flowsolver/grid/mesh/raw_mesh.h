/* A mesh as a file or a generator gives it: vertices, cells and groups, but no faces yet. */
#ifndef MF_RAW_MESH_H
#define MF_RAW_MESH_H

#include "flowsolver/grid/box/axis.h"
#include "flowsolver/grid/mesh/mesh.h"

/* With this many, the flux stencils of any ordinary mesh can be counted by an mf_index. */
enum { MF_MAX_CELLS = 10000000 };

/* It starts zeroed, and owns everything but `name`. */
typedef struct {
    const char *name; /* for messages */
    int dimension;
    bool radial, rectilinear;
    mf_index n_vertices;
    double (*vertex)[3];

    mf_row_list cells; /* their vertices, as many as a shape has, in either orientation */
    int *line;         /* NULL, or where each cell stands in a text file; 0 in a binary one */
    bool well_ordered; /* neighbours are close in the list already */

    mf_row_list facets; /* the vertices of the faces that groups name */
    int n_groups;
    mf_group *groups; /* their members are cells or facets, and may repeat */
    size_t group_capacity;

    mf_value *notes;
} mf_raw_mesh;

void mf_raw_mesh_free(mf_raw_mesh *raw);

/* The group of that name and kind, added empty if it is new. Valid until the next call. */
mf_group *mf_raw_mesh_group(mf_raw_mesh *raw, const char *name, bool of_cells);
void mf_group_add(mf_group *group, mf_index member);

void mf_raw_mesh_note(mf_raw_mesh *raw, const char *format, ...) MF_PRINTF(2);

static inline const mf_shape *mf_raw_mesh_shape(const mf_raw_mesh *raw, mf_index cell)
{
    return mf_shape_of(raw->dimension, mf_row_length(&raw->cells.rows, cell));
}

/* Sets the error "file:line: the triangle at (x, y) m <fault>" and returns false. */
bool mf_raw_mesh_blame(const mf_raw_mesh *raw, mf_index cell, const char *fault, mf_error *error);

/* A box or a radial grid, its first axis running fastest, with the face groups xmin, xmax and so
 * on. */
void mf_raw_mesh_of_box(mf_raw_mesh *raw, int dimension, const mf_axis *axes, bool radial);

/* Finds the faces, orders the cells and measures both. Takes the raw mesh's groups and notes. Fails
 * on cells that are degenerate or do not fit together. */
mf_grid *mf_grid_from_mesh(mf_raw_mesh *raw, double transverse, mf_error *error);

#endif
