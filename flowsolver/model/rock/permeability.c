#include "flowsolver/model/rock/permeability.h"

#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/unit_mistakes.h"

static bool is_positive_definite(const mf_tensor *tensor, int dimension)
{
    mf_tensor rest = *tensor;
    for (int k = 0; k < dimension; k++) {
        if (!(rest.entry[k][k] > 0))
            return false;
        for (int i = k + 1; i < dimension; i++)
            for (int j = k + 1; j < dimension; j++)
                rest.entry[i][j] -= rest.entry[i][k] * rest.entry[k][j] / rest.entry[k][k];
    }
    return true;
}

static void read_tensor_row(mf_value *row, int i, int dimension, mf_tensor *tensor)
{
    if (row->kind != MF_LIST)
        tensor->entry[i][i] = mf_as_plausible(row, MF_PERMEABILITY, MF_POSITIVE);
    else if (row->count != (size_t)dimension)
        mf_diagnose(row, "a row of the tensor needs %d values", dimension);
    else
        for (int j = 0; j < dimension; j++)
            tensor->entry[i][j] = mf_as_plausible(row->items[j], MF_PERMEABILITY, MF_ANY);
}

mf_tensor mf_permeability_read(mf_value *value, const mf_grid *grid)
{
    mf_tensor tensor = {0};
    if (value->kind != MF_LIST) {
        double K = mf_as_plausible(value, MF_PERMEABILITY, MF_POSITIVE);
        tensor.entry[0][0] = tensor.entry[1][1] = tensor.entry[2][2] = K;
        return tensor;
    }
    if (!grid)
        return tensor;
    if (value->count != (size_t)grid->dimension) {
        mf_diagnose(value, "needs one value, or one for each of the %d axes", grid->dimension);
        return tensor;
    }
    bool symmetric = true;
    for (int i = 0; i < grid->dimension; i++) {
        read_tensor_row(value->items[i], i, grid->dimension, &tensor);
        for (int j = 0; j < i; j++)
            symmetric &= fabs(tensor.entry[i][j] - tensor.entry[j][i]) <= 1e-9 * tensor.entry[i][i];
    }
    if (mf_is_valid(value) && !(symmetric && is_positive_definite(&tensor, grid->dimension)))
        mf_diagnose(value, "the tensor must be symmetric and positive definite");
    if (mf_is_valid(value) && grid->radial && tensor.entry[0][1] != 0)
        mf_diagnose(value, "a radial grid takes only a diagonal tensor, [k_r, k_z]");
    return tensor;
}

static void add_column(mf_permeability_columns *columns, int i, int j, const char *first,
                       const char *second)
{
    int k = columns->count++;
    mf_append(columns->column[k].name, sizeof columns->column[k].name, "k%s%s", first, second);
    columns->column[k].i = i;
    columns->column[k].j = j;
}

mf_permeability_columns mf_permeability_columns_of(const mf_grid *grid)
{
    mf_permeability_columns columns = {1, {{"permeability", 0, 0}}};
    for (int i = 0; i < grid->dimension; i++)
        add_column(&columns, i, i, mf_axis_name(grid->radial, i), "");
    for (int i = 0; i < grid->dimension && !grid->radial; i++)
        for (int j = i; j < grid->dimension; j++)
            add_column(&columns, i, j, mf_axis_name(false, i), mf_axis_name(false, j));
    return columns;
}

/* Whether the table gives permeabilities. Complains unless it gives each axis exactly one. */
static bool check_columns(const mf_cell_table *table, mf_value *file, const mf_grid *grid,
                          const mf_permeability_columns *columns)
{
    const char *source[3] = {0};
    bool any = false;
    for (int k = 0; k < columns->count; k++) {
        const char *name = columns->column[k].name;
        if (!mf_cell_table_has(table, name))
            continue;
        any = true;
        for (int axis = 0; axis < grid->dimension; axis++) {
            if (k > 0 && (columns->column[k].i != axis || columns->column[k].j != axis))
                continue;
            if (source[axis])
                mf_diagnose(file, "%s: it has both '%s' and '%s'", file->text, source[axis], name);
            source[axis] = name;
        }
    }
    for (int axis = 0; any && axis < grid->dimension; axis++)
        if (!source[axis])
            mf_diagnose(file, "%s: it has no 'k%s': give one for each axis, or one 'permeability'",
                        file->text, mf_axis_name(grid->radial, axis));
    return any;
}

mf_tensor *mf_permeabilities_read(const mf_cell_table *table, mf_value *file, const mf_grid *grid)
{
    mf_permeability_columns columns = mf_permeability_columns_of(grid);
    if (!check_columns(table, file, grid, &columns))
        return NULL;
    mf_tensor *K = mf_alloc(grid->n_cells, sizeof *K);
    for (int k = 0; k < columns.count; k++) {
        int i = columns.column[k].i, j = columns.column[k].j;
        mf_range range = i == j ? MF_POSITIVE : MF_ANY;
        double *values =
            mf_cell_table_column(table, columns.column[k].name, MF_PERMEABILITY, range);
        for (mf_index cell = 0; values && cell < grid->n_cells; cell++) {
            K[cell].entry[i][j] = K[cell].entry[j][i] = values[cell];
            if (k == 0)
                K[cell].entry[1][1] = K[cell].entry[2][2] = values[cell];
        }
        free(values);
    }
    for (mf_index cell = 0; cell < grid->n_cells && mf_is_valid(file); cell++)
        if (!is_positive_definite(&K[cell], grid->dimension))
            mf_cell_table_blame(table, cell, "the permeability tensor is not positive definite");
    return K;
}
