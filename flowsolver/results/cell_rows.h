#ifndef MF_CELL_ROWS_H
#define MF_CELL_ROWS_H

#include "flowsolver/grid/grid.h"
#include "flowsolver/io/rows.h"

/* Where this rank's cells lie in a table that has a row for each cell of the grid. */
static inline mf_rows mf_owned_rows(const mf_grid *grid)
{
    return (mf_rows){(size_t)grid->n_owned, (size_t)grid->n_global_cells, grid->file_index};
}

#endif
