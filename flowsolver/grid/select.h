/* Finds the cells and boundary connections that a case refers to. */
#ifndef MF_SELECT_H
#define MF_SELECT_H

#include "flowsolver/grid/grid.h"

/* The cells or boundary connections that a `where` picks: a group's name, or a box such as
 * {x: [33 m, 67 m]} that holds their centres. Returns their `*count` indices for the caller to
 * free. An unknown group, one of the wrong kind and an empty choice are errors in `where`. */
mf_index *mf_grid_select(const mf_grid *grid, mf_value *where, mf_entity entity, mf_index *count);

/* The cell at `at`, a list of `dimension` lengths: on a rectilinear mesh the one that holds it, and
 * else that with the nearest centroid; of several, the first in the file. A point outside the mesh
 * is an error in `at`, and gives -1. Without a mesh, no point counts as outside. */
mf_index mf_grid_locate(const mf_grid *grid, mf_value *at);

#endif
