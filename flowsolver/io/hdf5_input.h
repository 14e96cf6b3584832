/* Reads an HDF5 file whose shapes the caller knows. The first failure is kept in `error`, as
 * MF_BAD_INPUT, and later reads do nothing. Types are HDF5's native ones. */
#ifndef MF_HDF5_INPUT_H
#define MF_HDF5_INPUT_H

#include "flowsolver/io/rows.h"

typedef struct {
    const char *path; /* borrowed */
    hid_t id;
    bool failed;
    mf_error *error;
} mf_hdf5_input;

mf_hdf5_input mf_hdf5_open(const char *path, mf_error *error);
/* Returns whether all went well. */
bool mf_hdf5_close(mf_hdf5_input *file);

/* Unless `condition` holds, the file counts as damaged in `part`. */
void mf_hdf5_require(mf_hdf5_input *file, bool condition, const char *part);

/* The entries of a dataset; 0 if it is absent or claims more than the file has bytes. */
size_t mf_hdf5_count(const mf_hdf5_input *file, const char *path);
void mf_hdf5_read(mf_hdf5_input *file, const char *path, hid_t type, size_t count, void *values);
/* This rank's `rows` of a table, as doubles. Row k goes to values[k * stride]. */
void mf_hdf5_read_rows(mf_hdf5_input *file, const char *path, mf_rows rows, size_t columns,
                       double *values, size_t stride);
void mf_hdf5_read_attribute(mf_hdf5_input *file, const char *name, hid_t type, void *value);

#endif
