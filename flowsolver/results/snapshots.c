#include "flowsolver/results/snapshots.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/io/hdf5_file.h"
#include "flowsolver/results/cell_rows.h"
#include "flowsolver/results/mesh_file.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/results/layout.h"

struct mf_snapshots {
    char *folder;
    const mf_grid *grid;
    mf_xdmf_mesh layout;
    double *times;
    size_t count, capacity;
};

static bool remove_file(const char *folder, const char *name, mf_error *error)
{
    char *path = mf_format("%s/%s", folder, name);
    bool ok = unlink(path) == 0 || errno == ENOENT ||
              mf_fail(error, MF_FAILED, "%s: cannot remove it: %s", path, strerror(errno));
    free(path);
    return ok;
}

/* They would pass for this run's. */
static bool remove_snapshots_from(const char *folder, size_t first, mf_error *error)
{
    size_t count = 0, *numbers = mf_snapshot_numbers(folder, &count);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        char *name = mf_snapshot_name(numbers[i]);
        ok = numbers[i] < first || remove_file(folder, name, error);
        free(name);
    }
    free(numbers);
    return ok;
}

static bool write_index(const mf_snapshots *snapshots, const mf_snapshot_field *fields,
                        size_t n_fields, mf_error *error)
{
    bool ok =
        mf_rank() > 0 || mf_xdmf_write(snapshots->folder, &snapshots->layout, snapshots->times,
                                       snapshots->count, fields, n_fields, error);
    return mf_ranks_agree(ok, error);
}

static mf_snapshots *new_snapshots(const char *folder, const mf_grid *grid)
{
    mf_snapshots *snapshots = mf_alloc(1, sizeof *snapshots);
    snapshots->folder = mf_copy_text(folder);
    snapshots->grid = grid;
    return snapshots;
}

mf_snapshots *mf_snapshots_open(const char *folder, const mf_grid *grid, const mf_well *wells,
                                size_t n_wells, mf_error *error)
{
    mf_snapshots *snapshots = new_snapshots(folder, grid);
    bool cleared = mf_rank() > 0 || (remove_file(folder, MF_INDEX_FILE, error) &&
                                     remove_snapshots_from(folder, 0, error));
    if (mf_ranks_agree(cleared, error) &&
        mf_mesh_file_write(folder, grid, wells, n_wells, &snapshots->layout, error))
        return snapshots;
    mf_snapshots_close(snapshots);
    return NULL;
}

mf_snapshots *mf_snapshots_reopen(const char *folder, const mf_grid *grid, const mf_well *wells,
                                  size_t n_wells, const double *times, size_t count,
                                  const mf_snapshot_field *fields, size_t n_fields, mf_error *error)
{
    mf_snapshots *snapshots = new_snapshots(folder, grid);
    snapshots->times = mf_grow(NULL, &snapshots->capacity, count, sizeof *times);
    snapshots->count = count;
    memcpy(snapshots->times, times, count * sizeof *times);
    /* The index first, so that it never lists a file that is gone. */
    if (mf_mesh_file_write(folder, grid, wells, n_wells, &snapshots->layout, error) &&
        write_index(snapshots, fields, n_fields, error) &&
        mf_ranks_agree(mf_rank() > 0 || remove_snapshots_from(folder, count, error), error))
        return snapshots;
    mf_snapshots_close(snapshots);
    return NULL;
}

const double *mf_snapshots_times(const mf_snapshots *snapshots, size_t *count)
{
    *count = snapshots->count;
    return snapshots->times;
}

void mf_snapshots_close(mf_snapshots *snapshots)
{
    if (!snapshots)
        return;
    free(snapshots->folder);
    free(snapshots->times);
    free(snapshots);
}

static bool write_fields(const mf_snapshots *snapshots, double time,
                         const mf_snapshot_field *fields, size_t n_fields, mf_error *error)
{
    mf_hdf5_file file;
    char *name = mf_snapshot_name(snapshots->count);
    mf_hdf5_begin(&file, snapshots->folder, name, MF_SNAPSHOT_FORMAT);
    free(name);
    mf_hdf5_attribute(&file, "time", H5T_NATIVE_DOUBLE, &time);
    mf_hdf5_group(&file, "/fields");
    const char **names = (const char **)mf_alloc(n_fields, sizeof *names);
    for (size_t f = 0; f < n_fields; f++) {
        char *path = mf_field_path(fields[f].name);
        mf_hdf5_table(&file, path, H5T_NATIVE_DOUBLE, mf_owned_rows(snapshots->grid), 1,
                      fields[f].values, fields[f].stride);
        names[f] = fields[f].name;
        free(path);
    }
    mf_hdf5_texts(&file, "/names", names, n_fields);
    free((void *)names);
    return mf_hdf5_finish(&file, error);
}

bool mf_snapshots_write(mf_snapshots *snapshots, double time, const mf_snapshot_field *fields,
                        size_t n_fields, mf_error *error)
{
    if (!write_fields(snapshots, time, fields, n_fields, error))
        return false;
    snapshots->times = mf_grow(snapshots->times, &snapshots->capacity, snapshots->count + 1,
                               sizeof *snapshots->times);
    snapshots->times[snapshots->count++] = time;
    return write_index(snapshots, fields, n_fields, error);
}
