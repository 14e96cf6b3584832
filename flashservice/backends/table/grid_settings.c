#include "flashservice/backends/table/grid.h"

#include "flashservice/simd/maths.h"
#include "protocol/settings/settings.h"

static const double default_p_ratio = 1.01, default_h_spacing = 50, default_z_spacing = 5e-4;
static const mf_range any_h = {-1e7, 1e7, false};
enum { MOST_INTERVALS = 1000000000 };

static void read_range(mf_axis *axis, mf_value *map, mf_quantity quantity, mf_range limits)
{
    *axis = (mf_axis){.low = limits.low, .high = limits.high};
    mf_value *list = mf_get(map, "range");
    if (!list)
        return;
    if (mf_as_list(list) == 2) {
        axis->low = mf_as_number(list->items[0], quantity, limits);
        axis->high = mf_as_number(list->items[1], quantity, limits);
        if (axis->low < axis->high || !mf_is_valid(list))
            return;
    }
    mf_diagnose(list, "expected two numbers, the lower first");
}

/* Without a default spacing, the default is a geometric axis. */
static void read_step(mf_axis *axis, mf_value *map, mf_quantity quantity, double default_spacing)
{
    mf_value *spacing = mf_get(map, "spacing"), *points = mf_get(map, "points");
    mf_value *ratio = default_spacing > 0 ? NULL : mf_get(map, "ratio");
    if ((spacing && points) || (ratio && (spacing || points))) {
        mf_diagnose(map, "give only one of '%s' and '%s'", spacing ? "spacing" : "points",
                    ratio ? "ratio" : "points");
    } else if (points) {
        if (!mf_find(map, "range") && quantity != MF_UNITLESS)
            mf_diagnose(points, "needs a 'range' beside it");
        int64_t intervals = mf_as_integer(points, 2, MOST_INTERVALS) - 1;
        axis->step = (axis->high - axis->low) / (double)intervals;
    } else if (spacing || default_spacing > 0) {
        axis->step = mf_get_number(map, "spacing", quantity, MF_POSITIVE, default_spacing);
    } else {
        axis->geometric = true;
        axis->step = mf_log(
            mf_get_number(map, "ratio", MF_UNITLESS, (mf_range){1, 10, true}, default_p_ratio));
    }
}

static void read_axis(mf_axis *axis, mf_value *map, mf_quantity quantity, mf_range limits,
                      double default_spacing)
{
    read_range(axis, map, quantity, limits);
    read_step(axis, map, quantity, default_spacing);
    if (!mf_is_valid(map))
        return;
    double length = axis->geometric ? mf_log(axis->high / axis->low) : axis->high - axis->low;
    double intervals = ceil(length / axis->step - 1e-3); /* leaves no sliver at the end */
    double size = axis->geometric ? 1 : fmax(fabs(axis->low), fabs(axis->high));
    if (!(length > 0))
        mf_diagnose(map, "the fluid's range is a single point");
    else if (intervals > MOST_INTERVALS || axis->step < 1e-10 * size)
        mf_diagnose(map, "too fine: widen the spacing or narrow the range");
    else
        axis->intervals = (int32_t)fmax(intervals, 1);
}

void mf_table_grid_read(mf_table_grid *grid, mf_value *section, const mf_fluid_info *fluid)
{
    mf_range any_p = {fmax(fluid->p_range[0], 1e-3), fmin(fluid->p_range[1], 1e12), false};
    grid->n_x = fluid->n_components + 1;
    read_axis(&grid->p, mf_get_section(section, "p"), MF_PRESSURE, any_p, 0);
    read_axis(&grid->h, mf_get_section(section, "h"), MF_MOLAR_ENTHALPY, any_h, default_h_spacing);
    mf_value *z = mf_get_section(section, "z");
    read_axis(&grid->z, z, MF_UNITLESS, MF_FRACTION, default_z_spacing);
    if (fluid->n_components > 2 && grid->z.low > 0)
        mf_diagnose(mf_find(z, "range"), "must start at 0 for three or more components");
}
