#include "flowsolver/model/rock/rock_entry.h"

#include "flowsolver/model/rock/permeability.h"
#include "protocol/base/memory.h"
#include "protocol/settings/unit_mistakes.h"

static const struct {
    const char *key;
    mf_quantity quantity;
    mf_range range;
} numbers[MF_ROCK_NUMBERS] = {
    [MF_ROCK_POROSITY] = {"porosity", MF_UNITLESS, {0, 1, true}},
    [MF_ROCK_DENSITY] = {"density", MF_MASS_DENSITY, {0, INFINITY, true}},
    [MF_ROCK_HEAT_CAPACITY] = {"heat_capacity", MF_SPECIFIC_HEAT, {0, INFINITY, false}},
    [MF_ROCK_CONDUCTIVITY] = {"conductivity", MF_CONDUCTIVITY, {0, INFINITY, false}},
    [MF_ROCK_BULK_CONDUCTIVITY] = {"bulk_conductivity", MF_CONDUCTIVITY, {0, INFINITY, false}},
    /* More than soft clay's is a number in 1/bar or 1/psi that lacks its unit. */
    [MF_ROCK_COMPRESSIBILITY] = {"compressibility", MF_COMPRESSIBILITY, {0, 1e-6, false}},
    [MF_ROCK_REFERENCE_PRESSURE] = {"reference_pressure", MF_PRESSURE, {0, INFINITY, false}},
    [MF_ROCK_TORTUOSITY] = {"tortuosity", MF_UNITLESS, {0, 1, false}},
};

const char *mf_rock_key(mf_rock_number number)
{
    return numbers[number].key;
}

static void read_table(mf_rock_entry *entry, mf_value *map, mf_value *file, const mf_grid *grid)
{
    static const char twice[] = "is also in the file: give it in one place, or in a later entry";
    mf_permeability_columns axes = mf_permeability_columns_of(grid);
    const char *names[MF_ROCK_NUMBERS + MF_MOST_PERMEABILITY_COLUMNS + 1] = {0};
    for (int k = 0; k < MF_ROCK_NUMBERS; k++)
        names[k] = numbers[k].key;
    for (int k = 0; k < axes.count; k++)
        names[MF_ROCK_NUMBERS + k] = axes.column[k].name;
    mf_cell_table *table = mf_cell_table_open(file, grid, names);
    if (!table)
        return;
    for (int k = 0; k < MF_ROCK_NUMBERS; k++) {
        entry->column[k] =
            mf_cell_table_column(table, numbers[k].key, numbers[k].quantity, numbers[k].range);
        if (entry->column[k])
            mf_diagnose(mf_find(map, numbers[k].key), twice);
    }
    entry->permeabilities = mf_permeabilities_read(table, file, grid);
    if (entry->permeabilities)
        mf_diagnose(mf_find(map, "permeability"), twice);
    mf_cell_table_close(table);
}

static bool gives(const mf_rock_entry *entry, mf_rock_number number)
{
    return entry->column[number] || !isnan(entry->uniform.number[number]);
}

mf_rock_entry mf_rock_entry_read(mf_value *map, const mf_grid *grid)
{
    mf_rock_entry entry = {0};
    for (int k = 0; k < MF_ROCK_NUMBERS; k++)
        entry.uniform.number[k] =
            mf_as_plausible(mf_get(map, numbers[k].key), numbers[k].quantity, numbers[k].range);
    mf_value *permeability = mf_get(map, "permeability"), *file = mf_get(map, "file");
    if (permeability)
        entry.uniform.permeability = mf_permeability_read(permeability, grid);
    if (file && grid)
        read_table(&entry, map, file, grid);
    if (gives(&entry, MF_ROCK_CONDUCTIVITY) && gives(&entry, MF_ROCK_BULK_CONDUCTIVITY)) {
        mf_value *bulk = mf_find(map, numbers[MF_ROCK_BULK_CONDUCTIVITY].key);
        mf_diagnose(bulk ? bulk : file, "%stakes the place of conductivity: give only one of them",
                    bulk ? "" : "its bulk_conductivity ");
    }
    return entry;
}

void mf_rock_entry_free(mf_rock_entry *entry)
{
    for (int k = 0; k < MF_ROCK_NUMBERS; k++)
        free(entry->column[k]);
    free(entry->permeabilities);
}
