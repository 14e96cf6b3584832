/* Which cells a well passes through. */
#ifndef MF_TRAJECTORY_H
#define MF_TRAJECTORY_H

#include "flowsolver/grid/grid.h"

/* A straight piece of a well within one cell. */
typedef struct {
    mf_index cell;
    double span[3]; /* m, from its start to its end */
} mf_crossing;

/* The pieces of a `path`, a list of points, for the caller to free. What lies outside the mesh is
 * left out, and what runs between cells goes to the first of them in the file. */
mf_crossing *mf_trace_path(const mf_grid *grid, mf_value *path, size_t *count);

/* The cell of `at` or, if that is NULL, those of `where`, for the caller to free. */
mf_index *mf_cells_at_or_where(const mf_grid *grid, mf_value *at, mf_value *where, mf_index *count);

/* The least and greatest coordinates of a cell's corners along an axis. */
void mf_cell_extent(const mf_grid *grid, mf_index cell, int axis, double extent[2]);

/* Where a radial grid begins. A smaller r, such as that of the axis, counts as this one. */
double mf_inner_radius(const mf_grid *grid);

#endif
