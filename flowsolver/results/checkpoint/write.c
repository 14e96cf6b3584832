#include "flowsolver/io/hdf5_file.h"
#include "flowsolver/results/cell_rows.h"
#include "flowsolver/results/checkpoint/format.h"
#include "protocol/base/memory.h"
#include "protocol/results/layout.h"
#include "protocol/wire/codec.h"

static void write_tables(mf_hdf5_file *file, mf_stored_points group, const mf_fields *fields)
{
    for (const mf_field *field = fields->item; field < fields->item + fields->count; field++) {
        const double *rows = mf_rows_in_group(fields, field, group);
        if (!rows)
            continue;
        char *path = mf_format("%s/%s", group.path, field->name);
        mf_hdf5_table(file, path, H5T_NATIVE_DOUBLE, group.rows, field->columns, rows,
                      field->columns);
        free(path);
    }
}

static void write_cells(mf_hdf5_file *file, const mf_checkpoint *checkpoint,
                        const mf_checkpoint_layout *layout)
{
    mf_stored_points cells = {"/cells", MF_ON_CELLS, mf_owned_rows(checkpoint->model->grid)};
    mf_hdf5_group(file, cells.path);
    write_tables(file, cells, &checkpoint->fields);
    write_tables(file, cells, &layout->geometry);
    write_tables(file, cells, &checkpoint->basis);
}

static void write_boundary_states(mf_hdf5_file *file, const mf_model *model,
                                  const mf_fields *fields)
{
    size_t count = model->n_boundary_states;
    int64_t *cells = mf_alloc(count, sizeof *cells);
    mf_global_index *place = mf_alloc(count, sizeof *place);
    for (size_t k = 0; k < count; k++) {
        const mf_boundary_state *outside = &model->boundary_states[k];
        cells[k] = model->grid->file_index[outside->cell];
        place[k] = outside->cell < model->grid->n_owned ? outside->number : -1;
    }
    mf_stored_points boundary_states = {
        "/streams", MF_ON_BOUNDARY_STATES, {count, model->n_global_boundary_states, place}};
    mf_hdf5_group(file, boundary_states.path);
    write_tables(file, boundary_states, fields);
    mf_hdf5_table(file, "/streams/cell", H5T_NATIVE_INT64, boundary_states.rows, 1, cells, 1);
    free(place);
    free(cells);
}

static void write_flash_options(mf_hdf5_file *file, const mf_checkpoint *checkpoint)
{
    const double asked[] = {[MF_ASKED_TOLERANCE] = checkpoint->flash.tolerance,
                            [MF_ASKED_LIMIT] = checkpoint->flash.iteration_limit,
                            [MF_ASKED_METHOD] = checkpoint->flash.method,
                            [MF_ASKED_SPECIFICATION] = checkpoint->specification};
    mf_hdf5_array(file, "/flash", H5T_NATIVE_DOUBLE, MF_ASKED_ENTRIES, asked);
}

static void write_tree(mf_hdf5_file *file, const char *path, const mf_value *tree)
{
    size_t size = 0;
    void *bytes = mf_encode(tree, &size);
    mf_hdf5_array(file, path, H5T_NATIVE_UINT8, size, bytes);
    free(bytes);
}

static void write_run_fields(mf_hdf5_file *file, const mf_fields *fields)
{
    mf_hdf5_group(file, "/run");
    for (const mf_field *field = fields->item; field < fields->item + fields->count; field++) {
        char *path = mf_format("/run/%s", field->name);
        if (field->extent == MF_ON_RUN && field->columns > 0)
            mf_hdf5_array(file, path, H5T_NATIVE_DOUBLE, field->columns, field->values);
        free(path);
    }
}

static void write_optional_parts(mf_hdf5_file *file, const mf_checkpoint *checkpoint)
{
    mf_hdf5_attribute(file, "iterations_csv_bytes", H5T_NATIVE_INT64,
                      &checkpoint->record.bytes[MF_ITERATIONS_CSV]);
    if (checkpoint->record.bytes[MF_OBSERVATIONS_CSV] > 0)
        mf_hdf5_attribute(file, "observations_csv_bytes", H5T_NATIVE_INT64,
                          &checkpoint->record.bytes[MF_OBSERVATIONS_CSV]);
    for (mf_safeguard k = 0; k < MF_SAFEGUARDS; k++) {
        char *name = mf_safeguard_attribute(k);
        mf_hdf5_attribute(file, name, H5T_NATIVE_INT64, &checkpoint->work.safeguards[k]);
        free(name);
    }
    write_run_fields(file, &checkpoint->fields);
    if (checkpoint->controls)
        write_tree(file, "/controls", checkpoint->controls);
    if (checkpoint->unanswered[MF_UNANSWERED_DT] > 0)
        mf_hdf5_array(file, "/unanswered_step", H5T_NATIVE_DOUBLE, MF_UNANSWERED_ENTRIES,
                      checkpoint->unanswered);
}

bool mf_checkpoint_write(const mf_checkpoint *checkpoint, const char *folder, mf_error *error)
{
    const char *members = (const char *)checkpoint;
    mf_checkpoint_layout layout = mf_layout_of(checkpoint);
    mf_hdf5_file file;
    mf_hdf5_begin(&file, folder, MF_CHECKPOINT_FILE, MF_CHECKPOINT_FORMAT);
    for (const mf_stored_member *m = layout.attributes; m->name; m++)
        mf_hdf5_attribute(&file, m->name, m->type, members + m->offset);
    mf_hdf5_group(&file, "/ledger");
    for (const mf_stored_member *m = layout.material_balance; m->name; m++)
        mf_hdf5_array(&file, m->name, m->type, m->count, members + m->offset);
    mf_hdf5_array(&file, "/snapshot_times", H5T_NATIVE_DOUBLE, checkpoint->record.n_snapshots,
                  checkpoint->record.snapshot_times);
    write_tree(&file, "/case", checkpoint->identity);
    write_flash_options(&file, checkpoint);
    write_cells(&file, checkpoint, &layout);
    if (checkpoint->model->n_global_boundary_states > 0)
        write_boundary_states(&file, checkpoint->model, &checkpoint->fields);
    write_optional_parts(&file, checkpoint);
    return mf_hdf5_finish(&file, error);
}
