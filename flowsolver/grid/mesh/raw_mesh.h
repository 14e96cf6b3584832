/* A mesh as a file or a generator gives it: vertices, cells and groups, but no faces yet. */
#ifndef MF_OUTLINE_H
#define MF_OUTLINE_H

#include "flowsolver/grid/box/axis.h"
#include "flowsolver/grid/grid.h"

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
} mf_outline;

void mf_outline_free(mf_outline *outline);

/* The group of that name and kind, added empty if it is new. Valid until the next call. */
mf_group *mf_outline_group(mf_outline *outline, const char *name, bool of_cells);
void mf_group_add(mf_group *group, mf_index member);
void mf_groups_free(mf_group *groups, int count);

void mf_outline_note(mf_outline *outline, const char *format, ...) MF_PRINTF(2);

static inline const mf_shape *mf_outline_shape(const mf_outline *outline, mf_index cell)
{
    return mf_shape_of(outline->dimension, mf_row_length(&outline->cells.rows, cell));
}

/* Sets the error "file:line: the triangle at (x, y) m <fault>" and returns false. */
bool mf_outline_blame(const mf_outline *outline, mf_index cell, const char *fault, mf_error *error);

/* A box or a radial grid, its first axis running fastest, with the face groups xmin, xmax and so
 * on. */
void mf_outline_grid(mf_outline *outline, int dimension, const mf_axis *axes, bool radial);

/* Finds the faces, orders the cells and measures both. Takes the outline's groups and notes. Fails
 * on cells that are degenerate or do not fit together. */
mf_mesh *mf_mesh_build(mf_outline *outline, double transverse, mf_error *error);

#endif
