#include "flowsolver/output/hdf5_file.h"

#include <string.h>

#include "protocol/base/files.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

enum { GROWTH_BYTES = 1 << 20 };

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

/* H5Fget_file_image leaves a wrong checksum in the superblock (HDF5 1.10), so the library's own
 * buffer is taken over at the moment when it would be freed. */
static herr_t keep_image(void *image, H5FD_file_image_op_t operation, void *file)
{
    if (operation == H5FD_FILE_IMAGE_OP_FILE_CLOSE)
        ((mf_hdf5_file *)file)->image = image;
    else
        free(image);
    return 0;
}

static void *resize_image(void *image, size_t size, H5FD_file_image_op_t operation, void *file)
{
    (void)operation;
    (void)file;
    return realloc(image, size);
}

static void *share_file(void *file)
{
    return file;
}

static herr_t leave_file(void *file)
{
    (void)file;
    return 0;
}

void mf_hdf5_begin(mf_hdf5_file *file)
{
    *file = (mf_hdf5_file){0};
    H5FD_file_image_callbacks_t callbacks = {.image_realloc = resize_image,
                                             .image_free = keep_image,
                                             .udata_copy = share_file,
                                             .udata_free = leave_file,
                                             .udata = file};
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t creation = timeless_properties(H5P_FILE_CREATE), access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_core(access, GROWTH_BYTES, false);
    H5Pset_file_image_callbacks(access, &callbacks);
    /* The oldest format that has checksums on its structure. */
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    /* HDF5 first tries to load a file of the given name, so this is one that cannot exist. */
    file->id = H5Fcreate("/dev/null/memory", H5F_ACC_TRUNC, creation, access);
    H5Pclose(creation);
    H5Pclose(access);
    check(file, file->id);
}

void mf_hdf5_attribute(mf_hdf5_file *file, const char *name, hid_t type, const void *value)
{
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate2(file->id, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    check(file, H5Awrite(attribute, type, value));
    check(file, H5Aclose(attribute));
    H5Sclose(space);
}

void mf_hdf5_group(mf_hdf5_file *file, const char *path)
{
    hid_t creation = timeless_properties(H5P_GROUP_CREATE);
    check(file, H5Gclose(H5Gcreate2(file->id, path, H5P_DEFAULT, creation, H5P_DEFAULT)));
    H5Pclose(creation);
}

void mf_hdf5_array(mf_hdf5_file *file, const char *path, hid_t type, size_t rows, size_t columns,
                   const void *values)
{
    hsize_t extent[2] = {rows, columns};
    int rank = columns > 1 ? 2 : 1;
    hid_t space = H5Screate_simple(rank, extent, NULL);
    hid_t creation = timeless_properties(H5P_DATASET_CREATE);
    /* Only chunks can have a checksum. */
    check(file, H5Pset_chunk(creation, rank, extent));
    check(file, H5Pset_fletcher32(creation));
    hid_t dataset = H5Dcreate2(file->id, path, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    check(file, H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    check(file, H5Dclose(dataset));
    H5Pclose(creation);
    H5Sclose(space);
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
    mf_hdf5_array(file, path, type, count, 1, table);
    H5Tclose(type);
    free(table);
}

/* Closing can give back room at the end, so only the superblock knows the final size. In its
 * version 2, that is a little-endian number of eight bytes. */
static size_t closed_size(const unsigned char *image)
{
    enum { END_OF_FILE_AT = 28 };
    size_t size = 0;
    for (int k = 7; k >= 0; k--)
        size = size << 8 | image[END_OF_FILE_AT + k];
    return size;
}

bool mf_hdf5_finish(mf_hdf5_file *file, const char *folder, const char *name, mf_error *error)
{
    check(file, H5Fflush(file->id, H5F_SCOPE_LOCAL));
    check(file, H5Fclose(file->id));
    char *path = mf_format("%s/%s", folder, name);
    bool ok = file->failed || !file->image
                  ? mf_fail(error, MF_FAILED, "%s: HDF5 cannot build it", path)
                  : mf_file_replace(path, file->image, closed_size(file->image), error);
    free(path);
    free(file->image);
    return ok;
}
