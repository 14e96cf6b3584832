#include "orchestrator/results/snapshot.h"

#include <errno.h>
#include <hdf5.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/results/layout.h"

enum { MAX_FIELDS = 4096 };

/* After a failure, reads do nothing. */
typedef struct {
    char *path;
    hid_t id;
    size_t bytes;
    bool failed;
    mf_error *error;
} input;

static void require(input *file, bool condition, const char *part)
{
    if (condition || file->failed)
        return;
    file->failed = true;
    mf_error_set(file->error, MF_BAD_INPUT,
                 "%s: damaged, or not written by Mofette: cannot read %s", file->path, part);
}

static void read_attribute(input *file, const char *name, hid_t type, void *value)
{
    if (file->failed)
        return;
    hid_t attribute = H5Aopen(file->id, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    require(file, H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0,
            name);
    H5Sclose(space);
    H5Aclose(attribute);
}

static input open_input(const char *folder, const char *name, mf_error *error)
{
    input file = {.path = mf_format("%s/%s", folder, name), .id = H5I_INVALID_HID, .error = error};
    struct stat status;
    if (access(file.path, R_OK) != 0 || stat(file.path, &status) != 0) {
        mf_error_set(error, MF_BAD_INPUT, "%s: cannot read it: %s", file.path, strerror(errno));
        file.failed = true;
        return file;
    }
    file.bytes = status.st_size;
    /* A finished file never changes, and some file systems have no locks. */
    hid_t properties = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(properties, false, true);
    file.id = H5Fopen(file.path, H5F_ACC_RDONLY, properties);
    H5Pclose(properties);
    require(&file, file.id >= 0, "it as HDF5");

    int format = 0;
    read_attribute(&file, "format", H5T_NATIVE_INT, &format);
    if (format > MF_SNAPSHOT_FORMAT) {
        mf_error_set(error, MF_BAD_INPUT,
                     "%s: its format is %d, and this Mofette reads up to %d; use a newer one",
                     file.path, format, MF_SNAPSHOT_FORMAT);
        file.failed = true;
    }
    return file;
}

static bool close_input(input *file)
{
    H5Fclose(file->id);
    free(file->path);
    return !file->failed;
}

/* How many entries a dataset has, which must be from 1 to `most`. */
static size_t count_entries(input *file, const char *path, size_t most)
{
    if (file->failed)
        return 0;
    hid_t dataset = H5Dopen2(file->id, path, H5P_DEFAULT), space = H5Dget_space(dataset);
    hssize_t count = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    H5Dclose(dataset);
    require(file, count > 0 && (size_t)count <= most, path);
    return file->failed ? 0 : (size_t)count;
}

static void read_array(input *file, const char *path, hid_t type, size_t count, void *values)
{
    size_t found = count_entries(file, path, SIZE_MAX);
    if (!file->failed && found != count) {
        mf_error_set(file->error, MF_BAD_INPUT,
                     "%s: %s has %zu values where the mesh needs %zu; are the files of one run?",
                     file->path, path, found, count);
        file->failed = true;
    }
    if (file->failed)
        return;
    hid_t dataset = H5Dopen2(file->id, path, H5P_DEFAULT);
    require(file, H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0, path);
    H5Dclose(dataset);
}

static bool read_mesh(mf_snapshot *snapshot, const char *folder, mf_error *error)
{
    input file = open_input(folder, MF_MESH_FILE, error);
    /* The bound keeps a damaged count from exhausting memory, and leaves room for compression. */
    size_t count = snapshot->n_cells = count_entries(&file, "/volumes", 16 * file.bytes);
    snapshot->volume = mf_alloc(count, sizeof *snapshot->volume);
    snapshot->centroid = mf_alloc(count, sizeof *snapshot->centroid);
    read_array(&file, "/volumes", H5T_NATIVE_DOUBLE, count, snapshot->volume);
    read_array(&file, "/centroids", H5T_NATIVE_DOUBLE, 3 * count, snapshot->centroid);
    return close_input(&file);
}

static input open_snapshot(const char *folder, size_t number, double *time, mf_error *error)
{
    char *name = mf_snapshot_name(number);
    input file = open_input(folder, name, error);
    free(name);
    read_attribute(&file, "time", H5T_NATIVE_DOUBLE, time);
    return file;
}

static bool read_fields(mf_snapshot *snapshot, const char *folder, size_t number, mf_error *error)
{
    input file = open_snapshot(folder, number, &snapshot->time, error);
    size_t count = snapshot->n_fields = count_entries(&file, "/names", MAX_FIELDS);
    snapshot->names = mf_alloc(count, sizeof *snapshot->names);
    snapshot->values = mf_alloc(count * snapshot->n_cells, sizeof *snapshot->values);
    hid_t text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, MF_FIELD_NAME_SIZE);
    H5Tset_cset(text, H5T_CSET_UTF8);
    read_array(&file, "/names", text, count, snapshot->names);
    H5Tclose(text);
    for (size_t f = 0; f < count; f++) {
        snapshot->names[f][MF_FIELD_NAME_SIZE - 1] = '\0';
        char *path = mf_field_path(snapshot->names[f]);
        read_array(&file, path, H5T_NATIVE_DOUBLE, snapshot->n_cells,
                   snapshot->values + f * snapshot->n_cells);
        free(path);
    }
    return close_input(&file);
}

/* Snapshots are numbered in order of time, so the search ends at the first that is not earlier. */
static bool find_nearest(const char *folder, const size_t *numbers, size_t count, double wanted,
                         size_t *nearest, mf_error *error)
{
    double before = -INFINITY, time = 0;
    for (size_t i = 0; i < count && before < wanted; i++) {
        input file = open_snapshot(folder, numbers[i], &time, error);
        if (!close_input(&file))
            return false;
        if (i == 0 || time - wanted < wanted - before)
            *nearest = numbers[i];
        before = time;
    }
    return true;
}

static bool choose(const char *folder, const double *time, size_t *number, mf_error *error)
{
    size_t count = 0, *numbers = mf_snapshot_numbers(folder, &count);
    if (!numbers)
        return mf_fail(error, MF_BAD_INPUT, "%s: cannot read it as a run's folder: %s", folder,
                       strerror(errno));
    bool ok =
        count > 0 || mf_fail(error, MF_BAD_INPUT,
                             "%s: holds no results; give the folder that a run wrote", folder);
    if (ok && time)
        ok = find_nearest(folder, numbers, count, *time, number, error);
    else if (ok)
        *number = numbers[count - 1];
    free(numbers);
    return ok;
}

bool mf_snapshot_read(mf_snapshot *snapshot, const char *folder, const double *time,
                      mf_error *error)
{
    *snapshot = (mf_snapshot){0};
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    size_t number = 0;
    return choose(folder, time, &number, error) && read_mesh(snapshot, folder, error) &&
           read_fields(snapshot, folder, number, error);
}

void mf_snapshot_clear(mf_snapshot *snapshot)
{
    free(snapshot->centroid);
    free(snapshot->volume);
    free(snapshot->names);
    free(snapshot->values);
    *snapshot = (mf_snapshot){0};
}
