/* Permeability tensors [m2] as a case or a table gives them. */
#ifndef MF_PERMEABILITY_H
#define MF_PERMEABILITY_H

#include "flowsolver/flux/flux.h"
#include "flowsolver/grid/cell_table.h"

/* One value, one for each axis, or the rows of a tensor. `grid` may be NULL. */
mf_tensor mf_permeability_read(mf_value *value, const mf_grid *grid);

enum { MF_MOST_PERMEABILITY_COLUMNS = 10 };

/* The columns that a table may have on a mesh, and the tensor's entry that each gives. The first is
 * `permeability`, which gives the whole diagonal. */
typedef struct {
    int count;
    struct {
        char name[16];
        int i, j;
    } column[MF_MOST_PERMEABILITY_COLUMNS];
} mf_permeability_columns;

mf_permeability_columns mf_permeability_columns_of(const mf_grid *grid);

/* A tensor for each cell, for the caller to free, or NULL if the table gives none. `file` is the
 * table's setting. */
mf_tensor *mf_permeabilities_read(const mf_cell_table *table, mf_value *file, const mf_grid *grid);

#endif
