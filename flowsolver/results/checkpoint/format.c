#include "flowsolver/results/checkpoint/format.h"
#include "protocol/base/memory.h"

#include <stddef.h>

#define MEMBER(name, type, member, count)                  \
    {                                                      \
        name, type, offsetof(mf_checkpoint, member), count \
    }
#define COUNT(member) MEMBER(#member, H5T_NATIVE_INT64, work.member, 1)
#define TOTAL(name, member) MEMBER("/ledger/" name, H5T_NATIVE_DOUBLE, material_balance.member, n_x)

mf_checkpoint_layout mf_layout_of(const mf_checkpoint *checkpoint)
{
    mf_grid *grid = checkpoint->model->grid;
    size_t n_x = checkpoint->model->fluid->n_components + 1;
    mf_checkpoint_layout layout = {
        .attributes = {MEMBER("time", H5T_NATIVE_DOUBLE, time, 1),
                       MEMBER("next_step", H5T_NATIVE_DOUBLE, next_step, 1), COUNT(steps),
                       COUNT(steps_wasted), COUNT(newton), COUNT(newton_wasted),
                       COUNT(linear_iterations), COUNT(flash_states), COUNT(flash_iterations),
                       MEMBER("steps_csv_bytes", H5T_NATIVE_INT64, record.bytes[MF_STEPS_CSV], 1),
                       MEMBER("wells_csv_bytes", H5T_NATIVE_INT64, record.bytes[MF_WELLS_CSV], 1)},
        .material_balance = {TOTAL("initial_store", initial_accumulation),
                             TOTAL("store", accumulation), TOTAL("net_inflow", net_inflow),
                             TOTAL("gross_inflow", gross_inflow)},
        .geometry = {.n_cells = (size_t)grid->n_cells}};
    mf_fields_add(&layout.geometry,
                  (mf_field){.name = "centroid", .values = grid->centroid, .columns = 3});
    mf_fields_add(&layout.geometry,
                  (mf_field){.name = "volume", .values = grid->volume, .columns = 1});
    return layout;
}

double *mf_rows_in_group(const mf_fields *fields, const mf_field *field, mf_stored_points group)
{
    double *values = field->values;
    if (field->columns == 0 || (field->extent != MF_ON_POINTS && field->extent != group.extent))
        return NULL;
    bool follow_cells = field->extent == MF_ON_POINTS && group.extent == MF_ON_BOUNDARY_STATES;
    return follow_cells ? values + fields->n_cells * field->columns : values;
}

char *mf_safeguard_attribute(mf_safeguard safeguard)
{
    return mf_format("safeguard_%s", mf_safeguard_names[safeguard]);
}
