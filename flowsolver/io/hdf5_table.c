/* The columns are the datasets at the file's root, each perhaps with the attribute `unit`. */
#include <stdio.h>

#include "flowsolver/io/hdf5_input.h"
#include "flowsolver/io/table_file.h"
#include "protocol/settings/unit_mistakes.h"

bool mf_hdf5_table_open(mf_table_file *file, mf_error *error)
{
    file->hdf5 = mf_hdf5_open(file->path, error).id;
    H5G_info_t root;
    if (H5Gget_info(file->hdf5, &root) < 0)
        return mf_fail(error, MF_BAD_INPUT, "%s: cannot read it as HDF5: it is damaged",
                       file->path);
    for (hsize_t k = 0; k < root.nlinks; k++) {
        char name[2 * MF_NAME_SIZE] = "";
        if (H5Lget_name_by_idx(file->hdf5, ".", H5_INDEX_NAME, H5_ITER_INC, k, name, sizeof name,
                               H5P_DEFAULT) < 0)
            return mf_fail(error, MF_BAD_INPUT, "%s: cannot list its datasets", file->path);
        mf_push(file->columns, mf_value_text(name));
    }
    return true;
}

static bool read_text(hid_t attribute, char text[MF_NAME_SIZE])
{
    hid_t type = H5Aget_type(attribute), shape = H5Aget_space(attribute);
    bool ok = H5Tget_class(type) == H5T_STRING && H5Sget_simple_extent_npoints(shape) == 1;
    if (ok && H5Tis_variable_str(type) > 0) {
        char *held = NULL;
        ok = H5Aread(attribute, type, (void *)&held) >= 0;
        snprintf(text, MF_NAME_SIZE, "%s", held ? held : "");
        H5free_memory(held);
    } else if (ok) {
        hid_t terminated = H5Tcopy(type);
        H5Tset_size(terminated, MF_NAME_SIZE);
        H5Tset_strpad(terminated, H5T_STR_NULLTERM);
        ok = H5Aread(attribute, terminated, text) >= 0;
        H5Tclose(terminated);
    }
    H5Sclose(shape);
    H5Tclose(type);
    return ok;
}

/* Leaves `unit` as it is if the dataset gives none. */
static bool read_unit(hid_t dataset, char unit[MF_NAME_SIZE], mf_error *cause)
{
    const char *name = H5Aexists(dataset, "unit") > 0 ? "unit" : "units";
    if (H5Aexists(dataset, name) <= 0)
        return true;
    hid_t attribute = H5Aopen(dataset, name, H5P_DEFAULT);
    bool ok = read_text(attribute, unit);
    H5Aclose(attribute);
    return ok || mf_fail(cause, MF_BAD_INPUT, "its attribute '%s' must be one text", name);
}

static bool read_values(hid_t dataset, size_t count, double *values, mf_error *cause)
{
    hid_t shape = H5Dget_space(dataset);
    hsize_t extent[H5S_MAX_RANK] = {0};
    int rank = H5Sget_simple_extent_dims(shape, extent, NULL), long_axes = 0;
    hssize_t found = H5Sget_simple_extent_npoints(shape);
    H5Sclose(shape);
    for (int axis = 0; axis < rank; axis++)
        long_axes += extent[axis] > 1;
    if (rank < 0)
        return mf_fail(cause, MF_BAD_INPUT, "is not a dataset");
    if (long_axes > 1)
        return mf_fail(cause, MF_BAD_INPUT,
                       "has %d axes: give one list, in the order of the mesh's cells", rank);
    if (found != (hssize_t)count)
        return mf_fail(cause, MF_BAD_INPUT, "has %lld values, and the mesh %zu cells",
                       (long long)found, count);
    return H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0 ||
           mf_fail(cause, MF_BAD_INPUT, "cannot be read as numbers");
}

bool mf_hdf5_table_read(const mf_table_file *file, int column, mf_quantity quantity, double *values,
                        mf_error *error)
{
    const char *name = file->columns->items[column]->text;
    mf_csv_heading heading = mf_csv_split_heading(name);
    hid_t dataset = H5Dopen2(file->hdf5, name, H5P_DEFAULT);
    mf_error cause;
    bool ok = read_values(dataset, file->n_rows, values, &cause) &&
              read_unit(dataset, heading.unit, &cause) &&
              mf_convert_to_si(values, file->n_rows, heading.unit, quantity, &cause);
    for (size_t row = 0; ok && !*heading.unit && row < file->n_rows; row++)
        ok = mf_is_plausible(values[row], quantity, &cause);
    H5Dclose(dataset);
    return ok || mf_fail(error, MF_BAD_INPUT, "%s: %s: %s", file->path, name, cause.text);
}
