#include "flowsolver/model/curves/curves.h"

#include "flowsolver/grid/select.h"
#include "flowsolver/model/curves/capillary_pressure.h"
#include "flowsolver/model/curves/relative_permeability.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

/* Which of the given curves a cell has. */
typedef struct {
    size_t relative_permeability, capillary_pressure;
} origin;

static void read_entry(mf_curves *curves, size_t k, mf_value *entry, const mf_grid *grid,
                       const mf_fluid_info *fluid, origin *origins)
{
    mf_value *relative = mf_get(entry, "relative_permeability");
    mf_value *capillary = mf_get(entry, "capillary_pressure");
    if (relative)
        mf_relative_permeability_read(&curves->given[k], relative, fluid);
    if (capillary)
        mf_capillary_pressure_read(&curves->given[k], capillary, fluid);
    if (!grid || !(relative || capillary))
        return;
    mf_value *where = k > 0 ? mf_get(entry, "where") : NULL;
    mf_index count = grid->n_cells;
    mf_index *cells = where ? mf_grid_select(grid, where, MF_CELLS, &count) : NULL;
    for (mf_index i = 0; i < count; i++) {
        origin *cell = &origins[cells ? cells[i] : i];
        if (relative)
            cell->relative_permeability = k;
        if (capillary)
            cell->capillary_pressure = k;
    }
    free(cells);
}

/* By bisection, since tables have one too. */
static double critical_saturation(const mf_rock_curves *type, int phase)
{
    double range[2] = {0, 1}, derivative = 0;
    for (int k = 0; k < 20; k++) {
        double s = (range[0] + range[1]) / 2;
        range[mf_relative_permeability_at(type, phase, s, &derivative) > 0] = s;
    }
    return range[0];
}

static mf_rock_curves combine(const mf_rock_curves *given, origin from)
{
    mf_rock_curves type = given[from.relative_permeability];
    type.capillary_pressure = given[from.capillary_pressure].capillary_pressure;
    type.wetting = given[from.capillary_pressure].wetting;
    double derivative = 0;
    type.entry_pressure = mf_capillary_pressure_at(&type, 1, &derivative);
    return type;
}

/* Each combination of relative permeability and capillary pressure that occurs is a rock type. */
static void sort_into_types(mf_curves *curves, const origin *origins, size_t n_cells, int n_phases)
{
    origin *pairs = mf_alloc(n_cells, sizeof *pairs);
    size_t count = 0;
    curves->type = mf_alloc(n_cells, sizeof *curves->type);
    for (size_t cell = 0; cell < n_cells; cell++) {
        size_t k = 0;
        while (k < count &&
               (pairs[k].relative_permeability != origins[cell].relative_permeability ||
                pairs[k].capillary_pressure != origins[cell].capillary_pressure))
            k++;
        if (k == count)
            pairs[count++] = origins[cell];
        curves->type[cell] = (int)k;
    }
    curves->types = mf_alloc(count, sizeof *curves->types);
    for (size_t k = 0; k < count; k++) {
        curves->types[k] = combine(curves->given, pairs[k]);
        for (int phase = 0; phase < n_phases; phase++)
            curves->types[k].critical_saturation[phase] =
                critical_saturation(&curves->types[k], phase);
        curves->capillary |= curves->types[k].capillary_pressure.shape != MF_CURVE_ZERO;
    }
    if (count == 1) {
        free(curves->type);
        curves->type = NULL;
    }
    free(pairs);
}

void mf_curves_read(mf_curves *curves, mf_value *root, const mf_grid *grid,
                    const mf_fluid_info *fluid)
{
    const mf_value *rock = mf_find_kind(root, "rock", MF_LIST);
    size_t n_cells = grid ? (size_t)grid->n_cells : 0;
    *curves = (mf_curves){.n_given = 1 + (rock ? rock->count : 0)};
    curves->given = mf_alloc(curves->n_given, sizeof *curves->given);
    origin *origins = mf_alloc(n_cells, sizeof *origins);
    mf_get_section(root, "relative_permeability");
    read_entry(curves, 0, root, grid, fluid, origins);
    for (size_t k = 0; rock && k < rock->count; k++)
        read_entry(curves, k + 1, rock->items[k], grid, fluid, origins);
    sort_into_types(curves, origins, n_cells, fluid->n_phases);
    free(origins);
}

void mf_curves_free(mf_curves *curves)
{
    for (size_t k = 0; k < curves->n_given; k++) {
        mf_rock_curves *given = &curves->given[k];
        for (int phase = 0; phase < MF_MAX_PHASES; phase++)
            if (!given->relative_permeability[phase].mirrored)
                free(given->relative_permeability[phase].rows);
        free(given->capillary_pressure.rows);
    }
    free(curves->given);
    free(curves->types);
    free(curves->type);
}
