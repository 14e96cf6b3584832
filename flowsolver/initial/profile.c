#include "flowsolver/initial/profile.h"

#include "flowsolver/grid/cell_table.h"
#include "protocol/base/memory.h"
#include "protocol/settings/unit_mistakes.h"

void mf_elevation_range(const mf_grid *grid, double range[2])
{
    mf_bounds box = mf_grid_bounds(grid);
    range[0] = mf_elevation(grid, box.low);
    range[1] = mf_elevation(grid, box.high);
}

static mf_range range_of(mf_quantity quantity)
{
    if (quantity == MF_UNITLESS)
        return MF_FRACTION;
    return quantity == MF_MOLAR_ENTHALPY ? MF_ANY : MF_POSITIVE;
}

/* A bare enthalpy is molar, so one per mass keeps its unit in the settings in force. */
static double read_value(mf_value *node, mf_quantity quantity, bool per_mass)
{
    if (quantity == MF_MOLAR_ENTHALPY && per_mass != mf_has_unit_of(node, MF_SPECIFIC_ENTHALPY))
        mf_diagnose(node, "a profile's enthalpies must be all per mass or all per mole");
    if (!per_mass)
        return mf_as_plausible(node, quantity, range_of(quantity));
    double value = mf_as_number(node, MF_SPECIFIC_ENTHALPY, MF_ANY);
    mf_keep_unit(node, MF_SPECIFIC_ENTHALPY);
    return value;
}

static bool is_per_mass(const mf_value *node, mf_quantity quantity)
{
    return quantity == MF_MOLAR_ENTHALPY && mf_has_unit_of(node, MF_SPECIFIC_ENTHALPY);
}

static void read_datum(mf_profile *profile, const char *key, mf_quantity quantity,
                       const mf_grid *grid)
{
    double range[2] = {0};
    if (grid)
        mf_elevation_range(grid, range);
    profile->value = mf_as_plausible(mf_require(profile->node, key), quantity, MF_POSITIVE);
    profile->datum = mf_get_number(profile->node, "datum", MF_LENGTH, MF_ANY, range[1]);
}

static int read_axis(mf_value *map, const mf_grid *grid)
{
    const char *axes[4] = {NULL};
    for (int axis = 0; grid && axis < grid->dimension; axis++)
        axes[axis] = mf_axis_name(grid->radial, axis);
    return grid ? mf_get_choice(map, "along", axes, -1) : !mf_require(map, "along");
}

static void read_points(mf_profile *profile, mf_quantity quantity, const mf_grid *grid)
{
    mf_value *points = mf_require(profile->node, "points");
    size_t n = profile->n_points = mf_as_list(points);
    profile->axis = read_axis(profile->node, grid);
    profile->places = mf_alloc(n, sizeof(double));
    profile->values = mf_alloc(n, sizeof(double));
    if (n < 2)
        mf_diagnose(points, "needs two points or more, each [place, value]");
    bool falling = false;
    for (size_t k = 0; k < n; k++) {
        mf_value *point = points->items[k];
        if (mf_as_list(point) != 2) {
            mf_diagnose(point, "expected [place, value]");
            return;
        }
        if (k == 0)
            profile->per_mass = is_per_mass(point->items[1], quantity);
        double place = mf_as_number(point->items[0], MF_LENGTH, MF_ANY);
        double rise = k ? place - mf_value_number(points->items[k - 1]->items[0], NAN) : NAN;
        if (k == 1)
            falling = rise < 0;
        if (falling ? rise >= 0 : rise <= 0)
            mf_diagnose(point, "the places must all rise, or all fall");
        profile->places[k] = place;
        profile->values[k] = read_value(point->items[1], quantity, profile->per_mass);
    }
    for (size_t k = 0; falling && k < n; k++) {
        profile->places[n - 1 - k] = mf_value_number(points->items[k]->items[0], NAN);
        profile->values[n - 1 - k] =
            read_value(points->items[k]->items[1], quantity, profile->per_mass);
    }
}

static void read_table(mf_profile *profile, mf_quantity quantity, const char *usual,
                       const mf_grid *grid)
{
    mf_value *file = mf_get(profile->node, "file");
    const char *names[] = {mf_get_text(profile->node, "column", usual), NULL};
    if (!grid)
        return;
    /* Other keys may use the other columns, so these deserve no note. */
    mf_grid quiet = *grid;
    quiet.notes = mf_value_new(MF_LIST);
    mf_cell_table *table = mf_cell_table_open(file, &quiet, names);
    if (table) {
        profile->per_mass = quantity == MF_MOLAR_ENTHALPY &&
                            !mf_cell_table_reads_as(table, *names, quantity) &&
                            mf_cell_table_reads_as(table, *names, MF_SPECIFIC_ENTHALPY);
        profile->values = mf_cell_table_column(
            table, *names, profile->per_mass ? MF_SPECIFIC_ENTHALPY : quantity, range_of(quantity));
    }
    mf_cell_table_close(table);
    mf_value_free(quiet.notes);
}

mf_profile mf_profile_read(mf_value *node, mf_quantity quantity, const char *column,
                           const mf_grid *grid)
{
    mf_profile profile = {.kind = node ? MF_PROFILE_CONSTANT : MF_PROFILE_ABSENT, .node = node};
    bool is_pressure = quantity == MF_PRESSURE;
    if (!node)
        return profile;
    if (node->kind != MF_MAP) {
        profile.per_mass = is_per_mass(node, quantity);
        profile.value = read_value(node, quantity, profile.per_mass);
    } else if (is_pressure && mf_get(node, "hydrostatic")) {
        profile.kind = MF_PROFILE_HYDROSTATIC;
        read_datum(&profile, "hydrostatic", quantity, grid);
    } else if ((is_pressure || quantity == MF_TEMPERATURE) &&
               (mf_get(node, "gradient") || mf_get(node, "value"))) {
        profile.kind = MF_PROFILE_GRADIENT;
        read_datum(&profile, "value", quantity, grid);
        mf_quantity per_length = is_pressure ? MF_PRESSURE_GRADIENT : MF_TEMPERATURE_GRADIENT;
        profile.gradient = mf_get_number(node, "gradient", per_length, MF_ANY, MF_REQUIRED);
    } else if (mf_get(node, "file")) {
        profile.kind = MF_PROFILE_BY_CELL;
        read_table(&profile, quantity, column, grid);
    } else if (mf_get(node, "points") || mf_get(node, "along")) {
        profile.kind = MF_PROFILE_POINTS;
        read_points(&profile, quantity, grid);
    } else {
        mf_diagnose(node, "expected a number, or a profile such as {along: x, points: [...]}");
    }
    return profile;
}

void mf_profile_free(mf_profile *profile)
{
    free(profile->places);
    free(profile->values);
    *profile = (mf_profile){0};
}

size_t mf_place_below(const double *places, size_t count, double place)
{
    size_t low = 0, high = count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(places[middle] <= place ? &low : &high) = middle;
    }
    return low;
}

static double interpolate(const mf_profile *profile, double place)
{
    size_t k = mf_place_below(profile->places, profile->n_points, place);
    const double *x = profile->places + k, *y = profile->values + k;
    if (k + 1 == profile->n_points || place <= x[0])
        return y[0];
    return y[0] + (y[1] - y[0]) * (place - x[0]) / (x[1] - x[0]);
}

double mf_profile_at(const mf_profile *profile, const mf_grid *grid, mf_index cell,
                     const double point[3])
{
    switch (profile->kind) {
    case MF_PROFILE_GRADIENT:
        return profile->value + profile->gradient * (profile->datum - mf_elevation(grid, point));
    case MF_PROFILE_POINTS:
        return interpolate(profile, point[profile->axis]);
    case MF_PROFILE_BY_CELL:
        return profile->values[cell];
    default:
        return profile->value;
    }
}
