#include "flowsolver/results/checkpoint/format.h"

#include <stddef.h>

#define MEMBER(name, type, member, count)                  \
    {                                                      \
        name, type, offsetof(mf_checkpoint, member), count \
    }
#define COUNT(member) MEMBER(#member, H5T_NATIVE_INT64, work.member, 1)
#define ACCOUNT(member) MEMBER("/ledger/" #member, H5T_NATIVE_DOUBLE, material_balance.member, n_x)

static mf_stored_table whole(const char *name, double *values, size_t columns)
{
    return (mf_stored_table){name, values, columns, columns};
}

static void list_question(mf_stored_table *tables, const mf_checkpoint *checkpoint,
                          size_t first_point, int format)
{
    const mf_fluid_info *fluid = checkpoint->model->fluid;
    size_t n_x = fluid->n_components + 1, n_y = fluid->n_y, width = checkpoint->question.width;
    double *row = checkpoint->question.rows + first_point * width;
    *tables++ = (mf_stored_table){"X", row, width, n_x};
    if (n_y > 0)
        *tables++ = (mf_stored_table){format == 1 ? "Y" : "Y_start", row + n_x, width, n_y};
    if (format > 1)
        *tables = (mf_stored_table){"held_T", row + n_x + n_y, width, 1};
}

mf_checkpoint_layout mf_layout_of(const mf_checkpoint *checkpoint, int format)
{
    const mf_model *model = checkpoint->model;
    size_t n_x = model->fluid->n_components + 1;
    mf_checkpoint_layout layout = {
        .attributes = {MEMBER("time", H5T_NATIVE_DOUBLE, time, 1),
                       MEMBER("next_step", H5T_NATIVE_DOUBLE, next_step, 1), COUNT(steps),
                       COUNT(steps_wasted), COUNT(newton), COUNT(newton_wasted),
                       COUNT(linear_iterations), COUNT(flash_states), COUNT(flash_iterations),
                       MEMBER("steps_csv_bytes", H5T_NATIVE_INT64, record.bytes[MF_STEPS_CSV], 1),
                       MEMBER("wells_csv_bytes", H5T_NATIVE_INT64, record.bytes[MF_WELLS_CSV], 1)},
        .material_balance = {ACCOUNT(initial_store), ACCOUNT(store), ACCOUNT(net_inflow),
                             ACCOUNT(gross_inflow)},
        .basis = {[MF_BASIS_CENTROID] = whole("centroid", (double *)model->grid->centroid, 3),
                  [MF_BASIS_VOLUME] = whole("volume", model->grid->volume, 1),
                  [MF_BASIS_POROSITY] = whole("porosity", model->rock.porosity, 1),
                  [MF_BASIS_HEAT_CAPACITY] = whole("heat_capacity", model->rock.heat_capacity, 1)},
        .pores = {whole("compressibility", model->rock.compressibility, 1),
                  whole("reference_pressure", model->rock.reference_pressure, 1)},
        .overpressure = {whole("overpressure", checkpoint->overpressure, 1)},
        .counts = {whole("local_iterations", checkpoint->local_iterations, 1)}};
    list_question(layout.question, checkpoint, 0, format);
    list_question(layout.stream_question, checkpoint, (size_t)model->grid->n_cells, format);
    return layout;
}
