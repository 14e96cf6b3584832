/* Named columns with a number for each cell, in the order of the grid's file, from a CSV or HDF5
 * file. Errors are reported on the setting that names the file. */
#ifndef MF_CELL_TABLE_H
#define MF_CELL_TABLE_H

#include "flowsolver/grid/grid.h"
#include "protocol/settings/settings.h"

typedef struct mf_cell_table mf_cell_table;

/* `names` ends with NULL, and lists all the columns that may be asked for; the file must have one
 * of them, and any others are ignored with a note. The arguments must outlive the table. Returns
 * NULL after an error. */
mf_cell_table *mf_cell_table_open(mf_value *file, const mf_grid *grid, const char *const *names);
void mf_cell_table_close(mf_cell_table *table);

bool mf_cell_table_has(const mf_cell_table *table, const char *name);
/* Whether a column's numbers and unit suit a quantity, for one that may be of several kinds. */
bool mf_cell_table_reads_as(const mf_cell_table *table, const char *name, mf_quantity quantity);

/* A column in SI, indexed by the grid's cells, for the caller to free. NULL if the file has none of
 * that name, and after an error. */
double *mf_cell_table_column(const mf_cell_table *table, const char *name, mf_quantity quantity,
                             mf_range range);

/* Reports an error in one cell's row, by its line or index. */
void mf_cell_table_blame(const mf_cell_table *table, mf_index cell, const char *fault);

#endif
