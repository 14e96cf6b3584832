/* Writes an HDF5 file under a temporary name, and then renames it atomically. The same contents
 * give the same bytes, and all of them are under a checksum. A failure is reported at the end.
 * Begin, table and finish are collective; the other calls act only on rank 0, which writes. */
#ifndef MF_HDF5_FILE_H
#define MF_HDF5_FILE_H

#include "flowsolver/io/hdf5_driver.h"
#include "flowsolver/io/rows.h"

typedef struct {
    char *path;
    hid_t id, driver;
    mf_hdf5_target draft;
    bool failed;
} mf_hdf5_file;

/* `file` must stay where it is until it is finished. */
void mf_hdf5_begin(mf_hdf5_file *file, const char *folder, const char *name, int32_t format);

/* On the root group. `type` is one of HDF5's native types. */
void mf_hdf5_attribute(mf_hdf5_file *file, const char *name, hid_t type, const void *value);
void mf_hdf5_group(mf_hdf5_file *file, const char *path);
void mf_hdf5_array(mf_hdf5_file *file, const char *path, hid_t type, size_t count,
                   const void *values);
void mf_hdf5_texts(mf_hdf5_file *file, const char *path, const char *const *texts, size_t count);

/* From the `rows` of all ranks; one that several have must be the same on each. Row k starts at
 * entry k * `stride` of `values`. With one column, the dataset has one dimension. */
void mf_hdf5_table(mf_hdf5_file *file, const char *path, hid_t type, mf_rows rows, size_t columns,
                   const void *values, size_t stride);

/* Puts the file in place, and releases it. All ranks get the same answer. */
bool mf_hdf5_finish(mf_hdf5_file *file, mf_error *error);

#endif
