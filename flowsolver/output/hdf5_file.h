/* Writes an HDF5 file by building it in memory and then replacing the file on disk in one step.
 * So the library never meets a full disk, after which it cannot close a file. The same contents
 * give the same bytes, and all of them are under a checksum. A failure is kept until the end. */
#ifndef MF_HDF5_FILE_H
#define MF_HDF5_FILE_H

#include <hdf5.h>

#include "protocol/base/error.h"

typedef struct {
    hid_t id;
    bool failed;
    void *image; /* its bytes, once it is closed */
} mf_hdf5_file;

/* `file` must stay where it is until it is finished. */
void mf_hdf5_begin(mf_hdf5_file *file);

/* On the root group. `type` is one of HDF5's native types. */
void mf_hdf5_attribute(mf_hdf5_file *file, const char *name, hid_t type, const void *value);
void mf_hdf5_group(mf_hdf5_file *file, const char *path);
/* With one column, the dataset has one dimension. */
void mf_hdf5_array(mf_hdf5_file *file, const char *path, hid_t type, size_t rows, size_t columns,
                   const void *values);
void mf_hdf5_texts(mf_hdf5_file *file, const char *path, const char *const *texts, size_t count);

/* Stores the file as `name` in `folder`, and releases it. */
bool mf_hdf5_finish(mf_hdf5_file *file, const char *folder, const char *name, mf_error *error);

#endif
