#include "flowsolver/initial/setup.h"

#include <string.h>

#include "flowsolver/grid/select.h"
#include "flowsolver/initial/column.h"
#include "flowsolver/initial/earlier_run.h"
#include "protocol/base/memory.h"

bool mf_setup_is_sound(const mf_setup *setup)
{
    return setup->model->grid && setup->means.pool && !setup->lost && mf_is_valid(setup->root);
}

bool mf_is_hydrostatic(const mf_model *model, const mf_entry *entry)
{
    const mf_grid *grid = model->grid;
    return entry && entry->p.kind == MF_PROFILE_HYDROSTATIC && model->gravity > 0 &&
           !(grid->radial && grid->dimension == 1);
}

bool mf_setup_flash(mf_setup *setup, mf_state_points *points)
{
    if (!mf_setup_is_sound(setup))
        return false;
    setup->lost = !mf_points_flash(points, setup->means.pool, setup->means.error);
    size_t k = 0;
    while (!setup->lost && k < points->count && mf_point_is_valid(points, k))
        k++;
    return mf_setup_is_sound(setup);
}

/* Another run counts as an entry of its own, which the map's other keys override. */
static void read_entries(mf_setup *setup, mf_value *map, mf_state_spec *specs)
{
    const mf_model *model = setup->model;
    mf_value *where = mf_get(map, "where");
    size_t first = setup->n_entries;
    if (mf_get(map, "from"))
        setup->entries[setup->n_entries++] = mf_earlier_run_read(map, model, setup->means.resumed);
    setup->entries[setup->n_entries++] = mf_entry_read(map, model, false);
    if (!model->grid)
        return;
    mf_index count = model->grid->n_cells;
    mf_index *cells = where ? mf_grid_select(model->grid, where, MF_CELLS, &count) : NULL;
    for (mf_index k = 0; k < count; k++)
        for (size_t e = first; e < setup->n_entries; e++)
            mf_state_spec_override(&specs[cells ? cells[k] : k], &setup->entries[e], model->fluid);
    free(cells);
}

static bool covers_grid(const mf_setup *setup, mf_value *section, const mf_state_spec *specs)
{
    const mf_grid *grid = setup->model->grid;
    const char *keys[4] = {NULL};
    mf_index cell = 0;
    while (cell < grid->n_cells && !mf_state_spec_lacks(&specs[cell], setup->model->fluid, keys))
        cell++;
    if (cell == grid->n_cells)
        return true;
    char at[MF_POINT_TEXT_SIZE];
    if (section->kind == MF_MAP && !mf_find(section, "where"))
        for (int k = 0; keys[k]; k++)
            mf_require(section, keys[k]);
    else if (!mf_has_unknown_keys(section)) /* a misspelt key is reported already */
        mf_diagnose(section, "no entry gives a %s to the cell at %s", keys[0],
                    mf_point_text(grid->centroid[cell], grid->dimension, at));
    return false;
}

static void equilibrate_region(mf_setup *setup, const mf_entry *region)
{
    const mf_fluid_info *fluid = setup->model->fluid;
    mf_state_spec outside = {0};
    const char *keys[4];
    for (const mf_entry *entry = setup->entries; entry < setup->entries + setup->n_entries; entry++)
        if (entry == region || !mf_find(entry->node, "where"))
            mf_state_spec_override(&outside, entry, fluid);
    bool known = outside.pressure == region && !mf_state_spec_lacks(&outside, fluid, keys);
    setup->lost = !mf_column_equilibrate(&setup->cells, 0, region, known ? &outside : NULL,
                                         setup->means.pool, setup->means.error);
}

static bool has_one_composition(const mf_setup *setup, const mf_value *section)
{
    const mf_entry *entry = setup->entries;
    bool plain = section->kind == MF_MAP && setup->n_entries == 1 && !entry->gives_saturation;
    for (int i = 0; plain && entry->z && i < setup->model->fluid->n_components; i++)
        plain = entry->z[i].kind <= MF_PROFILE_CONSTANT;
    return plain;
}

static void store_initial_state(const mf_setup *setup, mf_initial *initial)
{
    size_t n = setup->cells.count, n_components = (size_t)setup->model->fluid->n_components;
    initial->p = mf_alloc(n, sizeof(double));
    initial->T = mf_alloc(n, sizeof(double));
    initial->h = mf_alloc(n, sizeof(double));
    initial->z = mf_alloc(n * n_components, sizeof(double));
    for (size_t cell = 0; cell < n; cell++) {
        mf_fluid_state state = mf_point_state(&setup->cells, cell);
        initial->p[cell] = state.p;
        initial->T[cell] = state.T;
        initial->h[cell] = state.h;
        memcpy(initial->z + cell * n_components, state.z, n_components * sizeof *state.z);
    }
}

static bool compute_states(mf_setup *setup, const mf_state_spec *specs)
{
    const mf_grid *grid = setup->model->grid;
    for (size_t e = 0; e < setup->n_entries && mf_setup_is_sound(setup); e++)
        setup->lost = !mf_earlier_run_compare(&setup->entries[e], specs, setup->model,
                                              setup->means.pool, setup->means.error);
    for (mf_index cell = 0; cell < grid->n_cells; cell++) {
        mf_points_add(&setup->cells, specs[cell], cell, grid->centroid[cell]);
        setup->cells.point[cell].wants_flash &=
            !mf_is_hydrostatic(setup->model, specs[cell].pressure);
    }
    for (size_t e = 0; e < setup->n_entries && mf_setup_is_sound(setup); e++)
        if (mf_is_hydrostatic(setup->model, &setup->entries[e]))
            equilibrate_region(setup, &setup->entries[e]);
        else if (setup->entries[e].p.kind == MF_PROFILE_HYDROSTATIC && setup->model->gravity == 0)
            mf_push(grid->notes, mf_value_text("gravity is 0, so hydrostatic pressure is uniform"));
    return mf_setup_flash(setup, &setup->cells);
}

void mf_initial_read(mf_setup *setup, mf_value *section)
{
    mf_model *model = setup->model;
    setup->cells.model = model;
    if (!section)
        return;
    bool listed = section->kind == MF_LIST;
    size_t count = listed ? section->count : 1;
    mf_state_spec *specs = mf_alloc(model->grid ? (size_t)model->grid->n_cells : 0, sizeof *specs);
    setup->entries = mf_alloc(2 * count, sizeof *setup->entries);
    for (size_t k = 0; k < count; k++)
        read_entries(setup, listed ? section->items[k] : section, specs);
    if (model->grid && mf_is_valid(section) && covers_grid(setup, section, specs) &&
        mf_setup_is_sound(setup) && compute_states(setup, specs)) {
        store_initial_state(setup, &model->initial);
        model->initial.one_composition = has_one_composition(setup, section);
    }
    free(specs);
}

void mf_setup_free(mf_setup *setup)
{
    for (size_t e = 0; e < setup->n_entries; e++)
        mf_entry_free(&setup->entries[e], setup->model->fluid);
    free(setup->entries);
    mf_points_free(&setup->cells);
}
