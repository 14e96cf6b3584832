#include "flowsolver/io/hdf5_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "flowsolver/base/ranks.h"
#include "protocol/base/files.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

static void check(mf_hdf5_file *file, int64_t result)
{
    file->failed |= result < 0;
}

static hid_t timeless_properties(hid_t kind)
{
    hid_t properties = H5Pcreate(kind);
    H5Pset_obj_track_times(properties, false);
    return properties;
}

static bool is_writing(const mf_hdf5_file *file)
{
    return file->id >= 0 && !file->failed && !file->draft.failure;
}

void mf_hdf5_begin(mf_hdf5_file *file, const char *folder, const char *name, int32_t format)
{
    *file = (mf_hdf5_file){.path = mf_format("%s/%s", folder, name), .id = H5I_INVALID_HID};
    if (mf_rank() > 0)
        return;
    char *draft = mf_file_draft_name(file->path);
    file->draft.descriptor = open(draft, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    file->draft.failure = file->draft.descriptor < 0 ? errno : 0;
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t creation = timeless_properties(H5P_FILE_CREATE), access = H5Pcreate(H5P_FILE_ACCESS);
    file->driver = mf_hdf5_drive(access, &file->draft);
    /* The oldest format that has checksums on its structure. */
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    file->id = H5Fcreate(draft, H5F_ACC_TRUNC, creation, access);
    H5Pclose(creation);
    H5Pclose(access);
    free(draft);
    check(file, file->id);
    mf_hdf5_attribute(file, "format", H5T_NATIVE_INT32, &format);
}

void mf_hdf5_attribute(mf_hdf5_file *file, const char *name, hid_t type, const void *value)
{
    if (!is_writing(file))
        return;
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate2(file->id, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    check(file, H5Awrite(attribute, type, value));
    check(file, H5Aclose(attribute));
    H5Sclose(space);
}

void mf_hdf5_group(mf_hdf5_file *file, const char *path)
{
    if (!is_writing(file))
        return;
    hid_t creation = timeless_properties(H5P_GROUP_CREATE);
    check(file, H5Gclose(H5Gcreate2(file->id, path, H5P_DEFAULT, creation, H5P_DEFAULT)));
    H5Pclose(creation);
}

/* Each slab of `height` rows is a chunk, as only chunks can have a checksum. */
static hid_t new_dataset(mf_hdf5_file *file, const char *path, hid_t type, size_t rows,
                         size_t height, size_t columns)
{
    int rank = columns > 1 ? 2 : 1;
    hid_t space = H5Screate_simple(rank, (hsize_t[]){rows, columns}, NULL);
    hid_t creation = timeless_properties(H5P_DATASET_CREATE);
    check(file, H5Pset_chunk(creation, rank, (hsize_t[]){height, columns}));
    check(file, H5Pset_fletcher32(creation));
    hid_t dataset = H5Dcreate2(file->id, path, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    check(file, dataset);
    H5Pclose(creation);
    H5Sclose(space);
    return dataset;
}

void mf_hdf5_array(mf_hdf5_file *file, const char *path, hid_t type, size_t count,
                   const void *values)
{
    if (!is_writing(file))
        return;
    hid_t dataset = new_dataset(file, path, type, count, count, 1);
    check(file, H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    check(file, H5Dclose(dataset));
}

static void write_slab(mf_hdf5_file *file, hid_t dataset, hid_t type, mf_slab slab,
                       const void *values)
{
    hid_t in_file = H5I_INVALID_HID, in_memory = mf_slab_select(dataset, slab, &in_file);
    check(file, H5Dwrite(dataset, type, in_memory, in_file, H5P_DEFAULT, values));
    H5Sclose(in_memory);
    H5Sclose(in_file);
}

void mf_hdf5_table(mf_hdf5_file *file, const char *path, hid_t type, mf_rows rows, size_t columns,
                   const void *values, size_t stride)
{
    size_t entry = H5Tget_size(type), row_size = columns * entry;
    mf_slab slab = mf_first_slab(rows.total, columns);
    hid_t dataset = is_writing(file)
                        ? new_dataset(file, path, type, rows.total, slab.height, columns)
                        : H5I_INVALID_HID;
    char *gathered = mf_alloc(slab.height, row_size);
    for (; slab.height > 0; slab = mf_next_slab(slab, rows.total)) {
        memset(gathered, 0, slab.height * row_size);
        for (size_t k = 0; k < rows.count; k++) {
            size_t place = mf_place_in_slab(&rows, k, slab);
            if (place < slab.height)
                memcpy(gathered + place * row_size, (const char *)values + k * stride * entry,
                       row_size);
        }
        mf_ranks_overlay(gathered, slab.height * row_size);
        if (is_writing(file))
            write_slab(file, dataset, type, slab, gathered);
    }
    free(gathered);
    if (dataset >= 0)
        check(file, H5Dclose(dataset));
}

void mf_hdf5_texts(mf_hdf5_file *file, const char *path, const char *const *texts, size_t count)
{
    size_t width = 1;
    for (size_t i = 0; i < count; i++)
        width = strlen(texts[i]) < width ? width : strlen(texts[i]) + 1;
    char *table = mf_alloc(count, width);
    for (size_t i = 0; i < count; i++)
        mf_append(table + i * width, width, "%s", texts[i]);
    hid_t type = H5Tcopy(H5T_C_S1);
    check(file, H5Tset_size(type, width));
    check(file, H5Tset_cset(type, H5T_CSET_UTF8));
    mf_hdf5_array(file, path, type, count, table);
    H5Tclose(type);
    free(table);
}

static bool publish(mf_hdf5_file *file, mf_error *error)
{
    mf_hdf5_target *draft = &file->draft;
    check(file, H5Fclose(file->id));
    H5FDunregister(file->driver);
    if (draft->descriptor >= 0 && close(draft->descriptor) != 0 && !draft->failure)
        draft->failure = errno;
    if (!file->failed && !draft->failure)
        return mf_file_publish(file->path, error);
    char *name = mf_file_draft_name(file->path);
    unlink(name);
    free(name);
    return mf_fail(error, MF_FAILED, "%s: cannot write it: %s", file->path,
                   draft->failure ? strerror(draft->failure) : "HDF5 has failed");
}

bool mf_hdf5_finish(mf_hdf5_file *file, mf_error *error)
{
    bool ok = mf_rank() > 0 || publish(file, error);
    free(file->path);
    return mf_ranks_agree(ok, error);
}
