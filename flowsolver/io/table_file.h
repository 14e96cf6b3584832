/* The readers for grid/cell_table.h: a table in a CSV or an HDF5 file. Errors name the file. */
#ifndef MF_TABLE_FILE_H
#define MF_TABLE_FILE_H

#include <hdf5.h>

#include "protocol/settings/units.h"
#include "protocol/settings/value.h"
#include "protocol/text/csv.h"

/* It starts zeroed but for `path` and `n_rows`. */
typedef struct {
    const char *path;  /* borrowed */
    size_t n_rows;     /* that it must have */
    mf_value *columns; /* a list of their headings */
    char *text;        /* of a CSV file; NULL for HDF5 */
    mf_csv csv;
    hid_t hdf5;
} mf_table_file;

/* The readers fill `n_rows` values, in SI. */
bool mf_csv_table_open(mf_table_file *file, const char *const *names, mf_error *error);
bool mf_csv_table_read(const mf_table_file *file, int column, mf_quantity quantity, double *values,
                       mf_error *error);

bool mf_hdf5_table_open(mf_table_file *file, mf_error *error);
bool mf_hdf5_table_read(const mf_table_file *file, int column, mf_quantity quantity, double *values,
                        mf_error *error);

#endif
