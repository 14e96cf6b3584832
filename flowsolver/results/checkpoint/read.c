#include <math.h>
#include <string.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/io/hdf5_input.h"
#include "flowsolver/results/cell_rows.h"
#include "flowsolver/results/checkpoint/format.h"
#include "flowsolver/results/checkpoint/identity.h"
#include "protocol/base/memory.h"
#include "protocol/results/layout.h"
#include "protocol/wire/codec.h"

/* Of a table's largest entry. Units, compilers and releases may round a geometry differently. */
static const double same_basis = 1e-10;

enum { REMARK_SIZE = 512 };

static void refuse(mf_hdf5_input *file, const char *what, const char *detail)
{
    if (!file->failed)
        mf_error_set(file->error, MF_BAD_INPUT,
                     "%s: cannot resume with another %s (%s differs from the checkpoint's)",
                     file->path, what, detail);
    file->failed = true;
}

static int read_format(mf_hdf5_input *file)
{
    int format = 0;
    mf_hdf5_read_attribute(file, "format", H5T_NATIVE_INT, &format);
    mf_hdf5_require(file, format > 0, "format");
    if (!file->failed && format > MF_CHECKPOINT_FORMAT) {
        file->failed = true;
        mf_error_set(file->error, MF_BAD_INPUT,
                     "%s: a checkpoint of format %d needs a newer Mofette; this one reads up to %d",
                     file->path, format, MF_CHECKPOINT_FORMAT);
    }
    return format;
}

static void note_change(mf_checkpoint *checkpoint, const char *what, mf_value *notes)
{
    char remark[REMARK_SIZE] = "";
    mf_append(remark, sizeof remark, "%s has changed since the checkpoint, and holds from there on",
              what);
    mf_push(notes, mf_value_text(remark));
    checkpoint->needs_evaluation = true;
}

/* Whether an optional dataset is there. One that is there but unreadable must not pass for absent.
 */
static bool has(const mf_hdf5_input *file, const char *path)
{
    return !file->failed && H5Lexists(file->id, path, H5P_DEFAULT) != 0;
}

static mf_value *read_tree(mf_hdf5_input *file, const char *path)
{
    size_t size = mf_hdf5_count(file, path);
    void *bytes = mf_alloc(size, 1);
    mf_hdf5_read(file, path, H5T_NATIVE_UINT8, size, bytes);
    mf_error unheeded;
    mf_value *tree = mf_decode(bytes, size, &unheeded);
    mf_hdf5_require(file, tree != NULL, path);
    free(bytes);
    return tree;
}

static void compare_cases(mf_hdf5_input *file, mf_checkpoint *checkpoint, mf_value *notes)
{
    mf_value *then = read_tree(file, "/case");
    mf_hdf5_require(file, mf_find(then, "fluid") != NULL, "/case");
    for (size_t k = 0; !file->failed && k < checkpoint->identity->count; k++) {
        const mf_value *section = checkpoint->identity->items[k];
        const mf_value *changed = mf_first_difference(section, mf_find(then, section->key));
        if (!changed)
            continue;
        char path[REMARK_SIZE] = "";
        mf_append_path(changed, path, sizeof path);
        if (strcmp(section->key, "fluid") == 0)
            refuse(file, "fluid", path);
        else if (strcmp(section->key, "initial") == 0)
            refuse(file, "initial state", path);
        else
            note_change(checkpoint, path, notes);
    }
    /* Wells that the user has rewritten are as the case says. */
    if (has(file, "/controls") &&
        !mf_first_difference(mf_find(checkpoint->identity, "wells"), mf_find(then, "wells")))
        checkpoint->controls = read_tree(file, "/controls");
    mf_value_free(then);
}

/* Ghosts too. */
static mf_stored_points local_cells(const mf_model *model)
{
    mf_stored_points cells = {"/cells", MF_ON_CELLS, mf_owned_rows(model->grid)};
    cells.rows.count = (size_t)model->grid->n_cells;
    return cells;
}

static bool has_table(const mf_hdf5_input *file, mf_stored_points group, const char *name)
{
    char *path = mf_format("%s/%s", group.path, name);
    bool found = has(file, path);
    free(path);
    return found;
}

static void read_table(mf_hdf5_input *file, mf_stored_points group, const char *name,
                       size_t columns, double *rows)
{
    char *path = mf_format("%s/%s", group.path, name);
    mf_hdf5_read_rows(file, path, group.rows, columns, rows, columns);
    free(path);
}

/* Format 1 has X and Y after the flash, which serve as a request that only linearises. */
static const char *stored_name(const mf_field *field, int format)
{
    if (format == 1 && strcmp(field->name, "held_T") == 0)
        return NULL;
    return format == 1 && strcmp(field->name, "Y_start") == 0 ? "Y" : field->name;
}

static void read_tables(mf_hdf5_input *file, mf_stored_points group, const mf_fields *fields,
                        int format)
{
    for (const mf_field *field = fields->item; field < fields->item + fields->count; field++) {
        double *rows = mf_rows_in_group(fields, field, group);
        const char *name = stored_name(field, format);
        if (rows && name && (!(field->uses & MF_FIELD_OPTIONAL) || has_table(file, group, name)))
            read_table(file, group, name, field->columns, rows);
    }
}

/* All snapshots of a run have the same fields. */
static void drop_missing_outputs(const mf_hdf5_input *file, mf_checkpoint *checkpoint,
                                 mf_fields *fields)
{
    const unsigned missable = MF_FIELD_OPTIONAL | MF_FIELD_OUTPUT;
    for (mf_field *field = fields->item; field < fields->item + fields->count; field++)
        if ((field->uses & missable) == missable &&
            !has_table(file, local_cells(checkpoint->model), field->name))
            field->uses &= ~(MF_FIELD_OUTPUT | MF_FIELD_CHECKPOINT);
    mf_fields stored = mf_fields_select(fields, MF_FIELD_CHECKPOINT);
    mf_fields_free(&checkpoint->fields);
    checkpoint->fields = mf_fields_clone(&stored);
}

static bool is_as_stored(mf_hdf5_input *file, mf_stored_points cells, const mf_field *field)
{
    size_t count = cells.rows.count * field->columns;
    const double *now = field->values;
    double *then = mf_alloc(count, sizeof *then), largest = 0, difference = 0;
    read_table(file, cells, field->name, field->columns, then);
    for (size_t k = 0; k < count; k++) {
        largest = fmax(largest, fabs(now[k]));
        difference = fmax(difference, fabs(now[k] - then[k]));
    }
    free(then);
    return difference <= same_basis * largest;
}

static void require_as_stored(mf_hdf5_input *file, mf_stored_points cells, const mf_fields *fields,
                              const char *what)
{
    for (const mf_field *field = fields->item;
         !file->failed && field < fields->item + fields->count; field++) {
        char detail[REMARK_SIZE] = "";
        mf_append(detail, sizeof detail, "a cell's %s", field->name);
        if (!is_as_stored(file, cells, field))
            refuse(file, what, detail);
    }
}

static void compare_basis(mf_hdf5_input *file, const mf_checkpoint *checkpoint,
                          const mf_fields *geometry)
{
    mf_stored_points cells = local_cells(checkpoint->model);
    size_t count = mf_hdf5_count(file, "/cells/volume");
    mf_hdf5_require(file, count > 0, "/cells/volume");
    if (count != cells.rows.total)
        refuse(file, "mesh", "the number of cells");
    require_as_stored(file, cells, geometry, "mesh");
    if (has_table(file, cells, "compressibility") != checkpoint->model->rock.compressible)
        refuse(file, "capacity of the rock", "a cell's compressibility");
    require_as_stored(file, cells, &checkpoint->basis, "capacity of the rock");
}

/* A mesh file's groups may have moved while its cells stayed. */
static bool boundary_states_are_in_place(mf_hdf5_input *file, const mf_model *model, mf_rows rows)
{
    if (mf_hdf5_count(file, "/streams/cell") != rows.total)
        return false;
    double *cells = mf_alloc(rows.count, sizeof *cells);
    mf_hdf5_read_rows(file, "/streams/cell", rows, 1, cells, 1);
    bool same = true;
    for (size_t k = 0; same && k < rows.count; k++)
        same = cells[k] == (double)model->grid->file_index[model->boundary_states[k].cell];
    free(cells);
    return same;
}

static void read_boundary_states(mf_hdf5_input *file, mf_checkpoint *checkpoint, int format,
                                 mf_value *notes)
{
    const mf_model *model = checkpoint->model;
    mf_global_index *place = mf_alloc(model->n_boundary_states, sizeof *place);
    for (size_t k = 0; k < model->n_boundary_states; k++)
        place[k] = model->boundary_states[k].number;
    mf_stored_points boundary_states = {
        "/streams",
        MF_ON_BOUNDARY_STATES,
        {model->n_boundary_states, model->n_global_boundary_states, place}};
    if (mf_ranks_any(!checkpoint->needs_evaluation &&
                     !boundary_states_are_in_place(file, model, boundary_states.rows)))
        note_change(checkpoint, "where fluid enters", notes);
    if (!checkpoint->needs_evaluation)
        read_tables(file, boundary_states, &checkpoint->fields, format);
    free(place);
}

static void read_flash_options(mf_hdf5_input *file, mf_checkpoint *checkpoint, int format)
{
    static const double largest[] = {[MF_ASKED_TOLERANCE] = INFINITY,
                                     [MF_ASKED_LIMIT] = INT32_MAX,
                                     [MF_ASKED_METHOD] = MF_METHOD_PAPER,
                                     [MF_ASKED_SPECIFICATION] = MF_SPEC_AUTO};
    double asked[MF_ASKED_ENTRIES] = {[MF_ASKED_TOLERANCE] = 1e-10};
    if (format > 1)
        mf_hdf5_read(file, "/flash", H5T_NATIVE_DOUBLE, MF_ASKED_ENTRIES, asked);
    for (int k = 0; k < MF_ASKED_ENTRIES; k++)
        mf_hdf5_require(file, asked[k] >= 0 && asked[k] <= largest[k], "/flash");
    if (file->failed)
        return;
    checkpoint->flash = (mf_flash_options){asked[MF_ASKED_TOLERANCE], (int)asked[MF_ASKED_LIMIT],
                                           (mf_method)asked[MF_ASKED_METHOD]};
    checkpoint->specification = (mf_specification)asked[MF_ASKED_SPECIFICATION];
}

static void read_progress(mf_hdf5_input *file, mf_checkpoint *checkpoint,
                          const mf_checkpoint_layout *layout)
{
    char *members = (char *)checkpoint;
    for (const mf_stored_member *m = layout->attributes; m->name; m++) {
        void *value = members + m->offset;
        mf_hdf5_read_attribute(file, m->name, m->type, value);
        double number = m->type == H5T_NATIVE_DOUBLE ? *(double *)value : (double)*(int64_t *)value;
        mf_hdf5_require(file, number >= 0 && isfinite(number), m->name);
    }
    for (const mf_stored_member *m = layout->material_balance; m->name; m++)
        mf_hdf5_read(file, m->name, m->type, m->count, members + m->offset);
    checkpoint->material_balance.n_balances = checkpoint->model->fluid->n_components + 1;
    checkpoint->material_balance.steps = checkpoint->work.steps;

    mf_record_extent *record = &checkpoint->record;
    record->n_snapshots = mf_hdf5_count(file, "/snapshot_times");
    record->snapshot_times = mf_alloc(record->n_snapshots, sizeof(double));
    mf_hdf5_require(file, record->n_snapshots > 0, "/snapshot_times");
    mf_hdf5_read(file, "/snapshot_times", H5T_NATIVE_DOUBLE, record->n_snapshots,
                 record->snapshot_times);
}

static void read_optional_count(mf_hdf5_input *file, const char *name, int64_t *count)
{
    if (!file->failed && H5Aexists(file->id, name) != 0)
        mf_hdf5_read_attribute(file, name, H5T_NATIVE_INT64, count);
    mf_hdf5_require(file, *count >= 0, name);
}

static void read_optional_parts(mf_hdf5_input *file, mf_checkpoint *checkpoint)
{
    int64_t *bytes = checkpoint->record.bytes;
    read_optional_count(file, "iterations_csv_bytes", &bytes[MF_ITERATIONS_CSV]);
    read_optional_count(file, "observations_csv_bytes", &bytes[MF_OBSERVATIONS_CSV]);
    for (mf_safeguard k = 0; k < MF_SAFEGUARDS; k++) {
        char *name = mf_safeguard_attribute(k);
        read_optional_count(file, name, &checkpoint->work.safeguards[k]);
        free(name);
    }
    if (has(file, "/unanswered_step"))
        mf_hdf5_read(file, "/unanswered_step", H5T_NATIVE_DOUBLE, MF_UNANSWERED_ENTRIES,
                     checkpoint->unanswered);
    double iterations = checkpoint->unanswered[MF_UNANSWERED_ITERATIONS];
    mf_hdf5_require(file, iterations >= 0 && iterations < INT32_MAX, "/unanswered_step");
}

/* They hold together, so they stay 0 unless the case has kept its physics and all of them fit. */
static void read_run_fields(mf_hdf5_input *file, const mf_checkpoint *checkpoint)
{
    const mf_fields *fields = &checkpoint->fields;
    bool fit = has(file, "/run") && !checkpoint->needs_evaluation;
    for (int pass = 0; pass < 2; pass++)
        for (const mf_field *field = fields->item; fit && field < fields->item + fields->count;
             field++) {
            if (field->extent != MF_ON_RUN)
                continue;
            char *path = mf_format("/run/%s", field->name);
            fit = mf_hdf5_count(file, path) == field->columns;
            if (pass == 1 && field->columns > 0)
                mf_hdf5_read(file, path, H5T_NATIVE_DOUBLE, field->columns, field->values);
            free(path);
        }
}

bool mf_checkpoint_read(mf_checkpoint *checkpoint, mf_fields *fields, const char *folder,
                        mf_value *notes, mf_error *error)
{
    char *path = mf_format("%s/%s", folder, MF_CHECKPOINT_FILE);
    mf_hdf5_input file = mf_hdf5_open(path, error);
    int format = read_format(&file);
    mf_checkpoint_layout layout = mf_layout_of(checkpoint);
    compare_basis(&file, checkpoint, &layout.geometry);
    compare_cases(&file, checkpoint, notes);
    read_progress(&file, checkpoint, &layout);
    read_flash_options(&file, checkpoint, format);
    drop_missing_outputs(&file, checkpoint, fields);
    read_tables(&file, local_cells(checkpoint->model), &checkpoint->fields, format);
    read_boundary_states(&file, checkpoint, format, notes);
    read_optional_parts(&file, checkpoint);
    read_run_fields(&file, checkpoint);
    bool ok = mf_ranks_agree(mf_hdf5_close(&file), error);
    free(path);
    return ok;
}
