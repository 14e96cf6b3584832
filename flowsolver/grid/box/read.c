#include "flowsolver/grid/box/read.h"

#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

/* Relative to the axis's largest coordinate. A `where` could not tell thinner cells apart. */
static const double least_width = 1e-9;

static void check_widths(mf_value *section, const mf_axis *axis, const char *name)
{
    double reach = fmax(fabs(axis->edge[0]), fabs(axis->edge[axis->n_cells]));
    for (mf_index i = 0; i < axis->n_cells; i++)
        if (!(axis->edge[i + 1] - axis->edge[i] > least_width * reach))
            mf_diagnose(section,
                        "cell %d along %s is thinner than %g m: grade the cells less steeply",
                        i + 1, name, least_width * reach);
}

/* Frees the axes. */
static bool make_raw_mesh(mf_value *section, mf_axis axes[3], int dimension, bool radial,
                          mf_raw_mesh *raw)
{
    double total = 1;
    for (int axis = 0; axis < dimension && mf_is_valid(section); axis++) {
        check_widths(section, &axes[axis], mf_axis_name(radial, axis));
        total *= axes[axis].n_cells;
    }
    mf_value *cells = mf_find(section, "cells");
    if (total > MF_MAX_CELLS)
        mf_diagnose(cells ? cells : section, "that makes %.0f cells, and the limit is %d", total,
                    MF_MAX_CELLS);
    bool sound = mf_is_valid(section);
    if (sound)
        mf_raw_mesh_of_box(raw, dimension, axes, radial);
    for (int axis = 0; axis < 3; axis++)
        free(axes[axis].edge);
    return sound;
}

static double item_or(mf_value *list, size_t i, mf_quantity quantity, mf_range range, double other)
{
    return list ? mf_as_number(list->items[i], quantity, range) : other;
}

/* Returns the dimension. */
static int read_sizes(mf_value *box, mf_axis axes[3])
{
    mf_value *sizes = mf_require(box, "size"), *counts = mf_require(box, "cells");
    mf_value *origin = mf_get(box, "origin"), *growths = mf_get(box, "growth");
    size_t dimension = mf_as_list(sizes);
    if (dimension < 1 || dimension > 3) {
        mf_diagnose(sizes, "expected one to three lengths, such as [100 m, 20 m]");
        return 0;
    }
    mf_value *others[3] = {counts, origin, growths};
    for (int k = 0; k < 3; k++)
        if (mf_as_list(others[k]) != dimension)
            mf_diagnose(others[k], "expected as many numbers as size has, which is %zu", dimension);
    if (!mf_is_valid(box))
        return 0;
    for (size_t axis = 0; axis < dimension; axis++) {
        double start = item_or(origin, axis, MF_LENGTH, MF_ANY, 0);
        double size = mf_as_number(sizes->items[axis], MF_LENGTH, MF_POSITIVE);
        mf_index cells = (mf_index)mf_as_integer(counts->items[axis], 1, MF_MAX_CELLS);
        double growth = item_or(growths, axis, MF_UNITLESS, MF_POSITIVE, 1);
        mf_axis_extend(&axes[axis], start, size, cells, growth);
    }
    return (int)dimension;
}

static void read_named_axes(mf_value *box, mf_axis axes[3], int dimension)
{
    static const char *const short_form[] = {"size", "cells", "origin", "growth"};
    for (size_t k = 0; k < MF_COUNT(short_form); k++)
        mf_diagnose(mf_get(box, short_form[k]), "does not go with axes that are given by name");
    for (int axis = 0; axis < dimension; axis++) {
        mf_value *value = mf_get(box, mf_axis_name(false, axis));
        if (!value)
            mf_diagnose(box, "has no %s: the axes are x, or x and y, or x, y and z, the last up",
                        mf_axis_name(false, axis));
        mf_axis_read(&axes[axis], value);
    }
}

bool mf_box_read(mf_value *box, mf_raw_mesh *raw)
{
    mf_axis axes[3] = {0};
    int dimension = 0;
    for (int axis = 0; axis < 3; axis++)
        if (mf_get(box, mf_axis_name(false, axis)))
            dimension = axis + 1;
    if (dimension > 0)
        read_named_axes(box, axes, dimension);
    else
        dimension = read_sizes(box, axes);
    return make_raw_mesh(box, axes, dimension, false, raw);
}

bool mf_radial_read(mf_value *radial, mf_raw_mesh *raw)
{
    mf_axis axes[3] = {0};
    mf_value *r = mf_require(radial, "r"), *z = mf_get(radial, "z");
    if (mf_axis_read(&axes[0], r) && axes[0].edge[0] < 0)
        mf_diagnose(r, "radii must be at least 0 m, not %g m", axes[0].edge[0]);
    mf_axis_read(&axes[1], z);
    return make_raw_mesh(radial, axes, z ? 2 : 1, true, raw);
}
