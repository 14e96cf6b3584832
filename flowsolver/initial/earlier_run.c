#include "flowsolver/initial/earlier_run.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "flowsolver/io/hdf5_input.h"
#include "protocol/base/memory.h"
#include "protocol/results/layout.h"

static const double same_place = 1e-9; /* of the largest coordinate or volume */
static const double same_time = 1e-6;  /* relative */
static const double same_T = 0.1;      /* K */

enum { LINK_SIZE = 4 * MF_NAME_SIZE };

/* One file of a run. Whatever is wrong with it is reported on the key `from`. */
typedef struct {
    mf_value *from;
    char *path;
    mf_hdf5_input file;
    mf_error error;
} source;

static void open_source(source *in, mf_value *from, const char *folder, const char *name)
{
    *in = (source){.from = from, .path = mf_format("%s/%s", folder, name)};
    in->file = mf_hdf5_open(in->path, &in->error);
    int format = 0;
    mf_hdf5_read_attribute(&in->file, "format", H5T_NATIVE_INT, &format);
    if (format > MF_SNAPSHOT_FORMAT)
        mf_diagnose(from, "%s: format %d needs a newer Mofette", in->path, format);
}

static void close_source(source *in)
{
    if (!mf_hdf5_close(&in->file))
        mf_diagnose(in->from, "%s: %s", in->path,
                    access(in->path, R_OK) == 0 ? "it is damaged" : strerror(errno));
    free(in->path);
}

/* In the order of the grid's cells. The caller frees them. */
static double *read_by_cell(source *in, const mf_grid *grid, const char *path, size_t columns)
{
    size_t count = (size_t)grid->n_global_cells * columns;
    double *rows = mf_alloc(count, sizeof *rows);
    double *values = mf_alloc((size_t)grid->n_cells * columns, sizeof *values);
    mf_hdf5_read(&in->file, path, H5T_NATIVE_DOUBLE, count, rows);
    for (size_t k = 0; k < (size_t)grid->n_cells * columns; k++) {
        values[k] = rows[(size_t)grid->file_index[k / columns] * columns + k % columns];
        mf_hdf5_require(&in->file, isfinite(values[k]), path);
    }
    free(rows);
    return values;
}

static void compare_cells(source *in, const mf_grid *grid, const char *name, const double *now,
                          size_t columns)
{
    double *then = read_by_cell(in, grid, name, columns), largest = 0;
    size_t count = (size_t)grid->n_cells * columns, k = 0;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs(now[i]));
    while (k < count && fabs(now[k] - then[k]) <= same_place * largest)
        k++;
    char at[MF_POINT_TEXT_SIZE];
    if (k < count && !in->file.failed)
        mf_diagnose(in->from, "that run has another mesh: the %s differ at %s", name + 1,
                    mf_point_text(grid->centroid[k / columns], grid->dimension, at));
    free(then);
}

static void compare_meshes(mf_value *from, const char *folder, const mf_grid *grid)
{
    source in;
    open_source(&in, from, folder, MF_MESH_FILE);
    size_t count = mf_hdf5_count(&in.file, "/volumes");
    if (count > 0 && count != (size_t)grid->n_global_cells)
        mf_diagnose(from, "that run has another mesh: %zu cells, not %zu", count,
                    (size_t)grid->n_global_cells);
    compare_cells(&in, grid, "/centroids", (const double *)grid->centroid, 3);
    compare_cells(&in, grid, "/volumes", grid->volume, 1);
    close_source(&in);
}

static void open_snapshot(source *in, mf_value *from, const char *folder, size_t number,
                          double *time)
{
    char *name = mf_snapshot_name(number);
    open_source(in, from, folder, name);
    mf_hdf5_read_attribute(&in->file, "time", H5T_NATIVE_DOUBLE, time);
    free(name);
}

/* The number of the snapshot at the map's `time`, or of the last. */
static size_t choose_snapshot(mf_value *from, const char *folder, double wanted)
{
    size_t count = 0, *numbers = mf_snapshot_numbers(folder, &count);
    if (count == 0)
        mf_diagnose(from, "%s: %s", folder, numbers ? "holds no snapshots" : strerror(errno));
    size_t chosen = count ? numbers[count - 1] : 0;
    double nearest = INFINITY;
    for (size_t k = 0; isfinite(wanted) && k < count; k++) {
        source in;
        double time = NAN;
        open_snapshot(&in, from, folder, numbers[k], &time);
        close_source(&in);
        if (fabs(time - wanted) < fabs(nearest - wanted)) {
            nearest = time;
            chosen = numbers[k];
        }
    }
    if (isfinite(nearest) && fabs(nearest - wanted) > same_time * wanted)
        mf_diagnose(mf_find(from->parent, "time"),
                    "that run has no snapshot at %.10g s; the nearest is at %.10g s", wanted,
                    nearest);
    free(numbers);
    return chosen;
}

static mf_profile read_field(source *in, const mf_grid *grid, const char *name)
{
    char path[LINK_SIZE + sizeof "/fields/"] = "";
    mf_append(path, sizeof path, "/fields/%s", name);
    return (mf_profile){
        .kind = MF_PROFILE_BY_CELL, .node = in->from, .values = read_by_cell(in, grid, path, 1)};
}

static int component_stored_as(const mf_fluid_info *fluid, const char *link)
{
    int found = -1;
    for (int i = 0; i < fluid->n_components; i++) {
        char *name = mf_format("z_%s", fluid->components[i]), *path = mf_field_path(name);
        if (strcasecmp(strrchr(path, '/') + 1, link) == 0)
            found = i;
        free(name);
        free(path);
    }
    return found;
}

static void read_composition(source *in, const mf_model *model, mf_entry *entry)
{
    entry->z = mf_alloc((size_t)model->fluid->n_components, sizeof *entry->z);
    char link[LINK_SIZE];
    for (hsize_t k = 0; H5Lget_name_by_idx(in->file.id, "/fields", H5_INDEX_NAME, H5_ITER_INC, k,
                                           link, sizeof link, H5P_DEFAULT) > 0;
         k++) {
        if (strncmp(link, "z_", 2) != 0)
            continue;
        int i = component_stored_as(model->fluid, link);
        mf_profile fraction = read_field(in, model->grid, link);
        if (i >= 0 && !entry->z[i].kind) {
            entry->z[i] = fraction;
            continue;
        }
        for (mf_index cell = 0; cell < model->grid->n_cells; cell++)
            if (fraction.values[cell] > 1e-12)
                mf_diagnose(in->from, "that run holds %s, which this fluid lacks", link + 2);
        mf_profile_free(&fraction);
    }
}

static bool has_first_snapshot(const char *folder)
{
    char *name = mf_snapshot_name(0), *path = mf_format("%s/%s", folder, name);
    bool found = access(path, R_OK) == 0;
    free(name);
    free(path);
    return found;
}

mf_entry mf_earlier_run_read(mf_value *map, const mf_model *model, const char *resumed)
{
    static const char *const carried[] = {"enthalpy", "temperature", NULL};
    mf_entry entry = {.node = map, .rest = -1};
    mf_value *from = mf_get(map, "from");
    const char *folder = mf_as_path(from);
    double time = mf_get_number(map, "time", MF_TIME, MF_NOT_NEGATIVE, INFINITY);
    bool carries_h = mf_get_choice(map, "carry", carried, 0) == 0;
    if (!model->grid || !mf_is_valid(map))
        return entry;
    bool own = resumed && has_first_snapshot(resumed);
    folder = own ? resumed : folder;
    size_t number = own ? 0 : choose_snapshot(from, folder, time);
    compare_meshes(from, folder, model->grid);
    if (!mf_is_valid(map))
        return entry;

    source in;
    open_snapshot(&in, from, folder, number, &time);
    entry.p = read_field(&in, model->grid, "p");
    entry.T = read_field(&in, model->grid, "T");
    if (carries_h)
        entry.h = read_field(&in, model->grid, "h");
    read_composition(&in, model, &entry);
    close_source(&in);
    char *note = mf_format("the initial state is that of %s at t = %.10g s", folder, time);
    if (!own)
        mf_push(model->grid->notes, mf_value_text(note));
    free(note);
    return entry;
}

bool mf_earlier_run_compare(const mf_entry *entry, const mf_state_spec *specs,
                            const mf_model *model, mf_pool *pool, mf_error *error)
{
    const mf_grid *grid = model->grid;
    mf_state_points points = {.model = model};
    mf_state_spec as_it_was = {.pressure = entry, .heat = entry, .composition = entry};
    for (mf_index cell = 0; entry->T.kind && entry->h.kind && cell < grid->n_cells; cell++)
        if (specs[cell].heat == entry && mf_spec_kind_of(&specs[cell], model->fluid) == MF_BY_P_H)
            mf_points_add(&points, as_it_was, cell, grid->centroid[cell]);
    bool ok = mf_points_flash(&points, pool, error);
    for (size_t k = 0; ok && k < points.count && mf_is_valid(entry->h.node); k++) {
        const mf_state_point *point = &points.point[k];
        double then = entry->T.values[point->cell];
        char at[MF_POINT_TEXT_SIZE], now[MF_NUMBER_SIZE] = "";
        if (point->failure != MF_POINT_NO_FLASH &&
            (!mf_point_is_valid(&points, k) || fabs(point->T - then) <= same_T))
            continue;
        mf_append(now, sizeof now, "%.2f K", point->T);
        mf_diagnose(entry->h.node,
                    "this fluid's enthalpies are not that run's: the cell at %s had %.2f K and "
                    "would have %s; `carry: temperature` takes the temperatures instead",
                    mf_point_text(point->at, grid->dimension, at), then,
                    point->failure ? "no state" : now);
    }
    mf_points_free(&points);
    return ok;
}
