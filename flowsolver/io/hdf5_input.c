#include "flowsolver/io/hdf5_input.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "protocol/base/memory.h"

mf_hdf5_input mf_hdf5_open(const char *path, mf_error *error)
{
    mf_hdf5_input file = {path, H5I_INVALID_HID, access(path, R_OK) != 0, error};
    if (file.failed)
        mf_error_set(error, MF_BAD_INPUT, "%s: cannot read it: %s", path, strerror(errno));
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    /* The folder's lock keeps writers out, and some file systems have none for HDF5 to take. */
    hid_t unlocked = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(unlocked, false, true);
    file.id = H5Fopen(path, H5F_ACC_RDONLY, unlocked);
    H5Pclose(unlocked);
    mf_hdf5_require(&file, file.id >= 0, "its structure");
    return file;
}

bool mf_hdf5_close(mf_hdf5_input *file)
{
    H5Fclose(file->id);
    return !file->failed;
}

void mf_hdf5_require(mf_hdf5_input *file, bool condition, const char *part)
{
    if (!condition && !file->failed)
        mf_error_set(file->error, MF_BAD_INPUT,
                     "%s: damaged in %s; put back a copy, or start afresh with --overwrite",
                     file->path, part);
    file->failed |= !condition;
}

size_t mf_hdf5_count(const mf_hdf5_input *file, const char *path)
{
    hsize_t bytes = 0;
    if (file->failed || H5Fget_filesize(file->id, &bytes) < 0)
        return 0;
    hid_t dataset = H5Dopen2(file->id, path, H5P_DEFAULT), shape = H5Dget_space(dataset);
    hssize_t entries = H5Sget_simple_extent_npoints(shape);
    H5Sclose(shape);
    H5Dclose(dataset);
    return entries > 0 && (hsize_t)entries <= bytes ? (size_t)entries : 0;
}

void mf_hdf5_read(mf_hdf5_input *file, const char *path, hid_t type, size_t count, void *values)
{
    mf_hdf5_require(file, mf_hdf5_count(file, path) == count, path);
    if (file->failed || count == 0)
        return;
    hid_t dataset = H5Dopen2(file->id, path, H5P_DEFAULT);
    mf_hdf5_require(file, H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0, path);
    H5Dclose(dataset);
}

static bool read_slab(hid_t dataset, mf_slab slab, double *values)
{
    hid_t in_file = H5I_INVALID_HID, in_memory = mf_slab_select(dataset, slab, &in_file);
    bool ok = H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values) >= 0;
    H5Sclose(in_memory);
    H5Sclose(in_file);
    return ok;
}

void mf_hdf5_read_rows(mf_hdf5_input *file, const char *path, mf_rows rows, size_t columns,
                       double *values, size_t stride)
{
    mf_hdf5_require(file, mf_hdf5_count(file, path) == rows.total * columns, path);
    if (file->failed || rows.count == 0)
        return;
    hid_t dataset = H5Dopen2(file->id, path, H5P_DEFAULT);
    mf_slab slab = mf_first_slab(rows.total, columns);
    double *all = mf_alloc(slab.height * columns, sizeof *all);
    for (; slab.height > 0 && !file->failed; slab = mf_next_slab(slab, rows.total)) {
        mf_hdf5_require(file, read_slab(dataset, slab, all), path);
        for (size_t k = 0; k < rows.count; k++) {
            size_t place = mf_place_in_slab(&rows, k, slab);
            if (place < slab.height)
                memcpy(values + k * stride, all + place * columns, columns * sizeof *all);
        }
    }
    free(all);
    H5Dclose(dataset);
}

void mf_hdf5_read_attribute(mf_hdf5_input *file, const char *name, hid_t type, void *value)
{
    hid_t attribute = H5Aopen(file->id, name, H5P_DEFAULT), shape = H5Aget_space(attribute);
    mf_hdf5_require(file, H5Sget_simple_extent_type(shape) == H5S_SCALAR, name);
    if (!file->failed)
        mf_hdf5_require(file, H5Aread(attribute, type, value) >= 0, name);
    H5Sclose(shape);
    H5Aclose(attribute);
}
