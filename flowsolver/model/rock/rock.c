#include "flowsolver/model/rock/rock.h"

#include "flowsolver/grid/select.h"
#include "flowsolver/model/rock/rock_entry.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

static bool is_given(const mf_tensor *permeability)
{
    return permeability->entry[0][0] > 0;
}

static void apply_to_cell(const mf_rock_entry *entry, mf_index cell, mf_rock_values *values)
{
    for (int k = 0; k < MF_ROCK_NUMBERS; k++) {
        double number = entry->column[k] ? entry->column[k][cell] : entry->uniform.number[k];
        if (isnan(number))
            continue;
        values->number[k] = number;
        if (k == MF_ROCK_CONDUCTIVITY) /* or an earlier bulk one would hold */
            values->number[MF_ROCK_BULK_CONDUCTIVITY] = NAN;
    }
    const mf_tensor *K =
        entry->permeabilities ? &entry->permeabilities[cell] : &entry->uniform.permeability;
    if (is_given(K))
        values->permeability = *K;
}

static void apply_entry(const mf_rock_entry *entry, mf_value *where, const mf_grid *grid,
                        mf_rock_values *values)
{
    mf_index count = grid->n_cells;
    mf_index *cells = where ? mf_grid_select(grid, where, MF_CELLS, &count) : NULL;
    for (mf_index k = 0; k < count; k++) {
        mf_index cell = cells ? cells[k] : k;
        apply_to_cell(entry, cell, &values[cell]);
    }
    free(cells);
}

/* The key of a property that a cell must have and lacks, or NULL. */
static const char *first_gap(const mf_rock_values *values)
{
    for (mf_rock_number k = MF_ROCK_POROSITY; k <= MF_ROCK_HEAT_CAPACITY; k++)
        if (isnan(values->number[k]))
            return mf_rock_key(k);
    if (isnan(values->number[MF_ROCK_CONDUCTIVITY]) &&
        isnan(values->number[MF_ROCK_BULK_CONDUCTIVITY]))
        return mf_rock_key(MF_ROCK_CONDUCTIVITY);
    return is_given(&values->permeability) ? NULL : "permeability";
}

static bool covers_mesh(mf_value *entries, const mf_grid *grid, const mf_rock_values *values)
{
    for (mf_index cell = 0; cell < grid->n_cells; cell++) {
        const char *gap = first_gap(&values[cell]);
        if (gap) {
            char at[MF_POINT_TEXT_SIZE];
            mf_diagnose(entries, "no entry gives a %s to the cell at %s", gap,
                        mf_point_text(grid->centroid[cell], grid->dimension, at));
            return false;
        }
    }
    return true;
}

static void fill_cell(mf_rock *rock, size_t cell, const mf_rock_values *values)
{
    const double *number = values->number;
    double phi = number[MF_ROCK_POROSITY];
    bool bulk = !isnan(number[MF_ROCK_BULK_CONDUCTIVITY]);
    rock->porosity[cell] = phi;
    rock->permeability[cell] = values->permeability;
    rock->heat_capacity[cell] = (1 - phi) * number[MF_ROCK_DENSITY] * number[MF_ROCK_HEAT_CAPACITY];
    rock->conductivity[cell] =
        bulk ? number[MF_ROCK_BULK_CONDUCTIVITY] : (1 - phi) * number[MF_ROCK_CONDUCTIVITY];
    rock->fluid_share[cell] = bulk ? 0 : phi;
    rock->tortuosity[cell] = isnan(number[MF_ROCK_TORTUOSITY]) ? 1 : number[MF_ROCK_TORTUOSITY];
    if (number[MF_ROCK_COMPRESSIBILITY] > 0) {
        double reference = number[MF_ROCK_REFERENCE_PRESSURE];
        rock->compressible = true;
        rock->compressibility[cell] = number[MF_ROCK_COMPRESSIBILITY];
        rock->reference_pressure[cell] = isnan(reference) ? MF_AT_INITIAL_PRESSURE : reference;
    }
}

void mf_rock_list_fields(mf_rock *rock, mf_fields *fields)
{
    unsigned if_compressible = rock->compressible ? MF_FIELD_MUST_MATCH : 0;
    const mf_field list[] = {
        MF_FIELD("porosity", rock->porosity, 1, MF_ON_CELLS, MF_FIELD_MUST_MATCH),
        MF_FIELD("heat_capacity", rock->heat_capacity, 1, MF_ON_CELLS, MF_FIELD_MUST_MATCH),
        MF_FIELD("compressibility", rock->compressibility, 1, MF_ON_CELLS, if_compressible),
        MF_FIELD("reference_pressure", rock->reference_pressure, 1, MF_ON_CELLS, if_compressible),
        MF_FIELD("permeability", rock->permeability, 1, MF_ON_CELLS, 0),
        MF_FIELD("conductivity", rock->conductivity, 1, MF_ON_CELLS, 0),
        MF_FIELD("fluid_share", rock->fluid_share, 1, MF_ON_CELLS, 0),
        MF_FIELD("tortuosity", rock->tortuosity, 1, MF_ON_CELLS, 0)};
    for (size_t k = 0; k < MF_COUNT(list); k++)
        mf_fields_add(fields, list[k]);
}

static void fill_cells(mf_rock *rock, size_t n_cells, const mf_rock_values *values)
{
    mf_fields fields = {.n_cells = n_cells};
    mf_rock_list_fields(rock, &fields);
    mf_fields_allocate(&fields);
    for (size_t cell = 0; cell < n_cells; cell++)
        fill_cell(rock, cell, &values[cell]);
}

void mf_rock_read(mf_rock *rock, mf_value *entries, const mf_grid *grid)
{
    size_t count = mf_as_list(entries), n_cells = grid ? (size_t)grid->n_cells : 0;
    mf_rock_values *values = mf_alloc(n_cells, sizeof *values);
    for (size_t cell = 0; cell < n_cells; cell++)
        for (int k = 0; k < MF_ROCK_NUMBERS; k++)
            values[cell].number[k] = NAN;
    for (size_t k = 0; k < count; k++) {
        mf_value *where = mf_get(entries->items[k], "where");
        mf_rock_entry entry = mf_rock_entry_read(entries->items[k], grid);
        if (grid)
            apply_entry(&entry, where, grid, values);
        mf_rock_entry_free(&entry);
    }
    /* A misspelt key would leave a gap too, which is no second mistake. */
    if (grid && mf_is_valid(entries) && !mf_has_unknown_keys(entries) &&
        covers_mesh(entries, grid, values))
        fill_cells(rock, n_cells, values);
    free(values);
}
