/* A face whose pressure comes from the weight of fluid hangs from a support at the level of its
 * cell: the cell itself under `initial`, and else a point of the boundary's own column. */
#include "flowsolver/initial/fixed_faces.h"

#include "flowsolver/initial/column.h"
#include "flowsolver/initial/weight.h"
#include "protocol/base/memory.h"

typedef struct {
    mf_entry entry;
    bool fixes_state, from_initial;
} condition;

bool mf_fixes_state(mf_value *entry)
{
    static const char *const keys[] = {"pressure", "composition", "mass_fractions",
                                       "enthalpy", "saturation",  "state"};
    bool fixes = false;
    for (size_t k = 0; k < MF_COUNT(keys); k++)
        fixes |= mf_get(entry, keys[k]) != NULL;
    return fixes;
}

static condition read_condition(mf_value *map, const mf_model *model)
{
    static const char *const states[] = {"initial", NULL};
    condition read = {mf_entry_read(map, model, true), mf_fixes_state(map), false};
    mf_value *state = mf_get(map, "state"), *T = mf_get(map, "temperature");
    mf_as_choice(state, states);
    read.from_initial = state || mf_says(T, "initial");
    if (!read.fixes_state || state)
        return read;
    if (read.from_initial) {
        mf_complain(T, "in a fixed state, give `state: initial` and override what differs");
        return read;
    }
    mf_recipe recipe = {0};
    const char *keys[4];
    mf_recipe_override(&recipe, &read.entry, model->fluid);
    mf_recipe_lacks(&recipe, model->fluid, keys);
    for (int k = 0; keys[k]; k++)
        mf_require(map, keys[k]);
    return read;
}

/* Whether a pressure that the initial state has at a centroid changes by weight towards a face. */
static bool hangs_from_cell(const mf_model *model, const mf_entry *pressure)
{
    return pressure && model->gravity > 0 &&
           (pressure->p.kind == MF_PROFILE_BY_CELL || mf_needs_weighing(model, pressure));
}

static void add_face(const mf_setup *setup, mf_fixed_faces *faces, const condition *given,
                     mf_index b)
{
    const mf_grid *grid = setup->model->grid;
    mf_index face = grid->n_interior + b, cell = grid->connection_cells[face][0];
    const double *at = grid->connection_centre[face];
    mf_recipe recipe = given->from_initial ? setup->cells.site[cell].recipe : (mf_recipe){0};
    mf_recipe_override(&recipe, &given->entry, setup->model->fluid);
    if (given->fixes_state || (given->from_initial && !(recipe.heat && recipe.heat->T.kind))) {
        faces->site_of[b] = (mf_index)mf_sites_add(&faces->sites, recipe, cell, at);
    } else if (recipe.heat) {
        faces->temperature[b] = mf_profile_at(&recipe.heat->T, grid, cell, at);
        mf_fluid_admits(&recipe.heat->T, faces->temperature[b], MF_TEMPERATURE, setup->model, at);
    }
}

/* Returns the support's site, or -1 if the face's pressure is given outright. */
static ptrdiff_t add_support(const mf_setup *setup, mf_sites *sites, size_t face)
{
    const mf_grid *grid = setup->model->grid;
    mf_site like = sites->site[face];
    const mf_site *cell = &setup->cells.site[like.cell];
    bool shared = like.recipe.pressure == cell->recipe.pressure;
    if (!(shared ? hangs_from_cell : mf_needs_weighing)(setup->model, like.recipe.pressure))
        return -1;
    sites->site[face].wants_flash = false;
    like.at[grid->dimension - 1] = grid->centroid[like.cell][grid->dimension - 1];
    size_t support = shared ? mf_sites_add(sites, cell->recipe, like.cell, cell->at)
                            : mf_sites_add(sites, like.recipe, like.cell, like.at);
    sites->site[support].p = cell->p;
    sites->site[support].wants_flash = false;
    return (ptrdiff_t)support;
}

static void hang_faces(mf_setup *setup, mf_sites *sites, const ptrdiff_t *supports, size_t n_faces)
{
    const mf_grid *grid = setup->model->grid;
    mf_level *levels = mf_alloc(2 * n_faces, sizeof *levels);
    mf_index *level_of = mf_alloc(sites->count, sizeof *level_of), n_levels = 0;
    for (size_t k = 0; k < n_faces; k++) {
        level_of[k] = -1;
        if (supports[k] < 0)
            continue;
        const mf_site *support = &sites->site[supports[k]];
        level_of[supports[k]] = n_levels;
        levels[n_levels++] = (mf_level){mf_elevation(grid, support->at), -1, support->p};
        level_of[k] = n_levels;
        levels[n_levels++] =
            (mf_level){mf_elevation(grid, sites->site[k].at), level_of[supports[k]], support->p};
    }
    if (n_levels > 0 && mf_setup_is_sound(setup))
        setup->lost = !mf_weigh_levels(sites, level_of, levels, (size_t)n_levels, setup->means.pool,
                                       setup->means.error);
    free(levels);
    free(level_of);
}

static bool work_out(mf_setup *setup, mf_sites *sites, const condition *conditions, size_t count)
{
    size_t n_faces = sites->count;
    ptrdiff_t *supports = mf_alloc(n_faces, sizeof *supports);
    for (size_t k = 0; k < n_faces; k++)
        supports[k] = add_support(setup, sites, k);
    for (size_t k = 0; k < count && mf_setup_is_sound(setup); k++)
        if (mf_needs_weighing(setup->model, &conditions[k].entry))
            setup->lost = !mf_column_weigh(sites, n_faces, &conditions[k].entry, NULL,
                                           setup->means.pool, setup->means.error);
    hang_faces(setup, sites, supports, n_faces);
    free(supports);
    sites->count = n_faces;
    return mf_setup_settle(setup, sites);
}

mf_fixed_faces mf_fixed_faces_read(mf_setup *setup, mf_value *entries, const size_t *chosen)
{
    const mf_model *model = setup->model;
    size_t count = mf_as_list(entries);
    mf_index n_faces = model->grid ? model->grid->n_connections - model->grid->n_interior : 0;
    mf_fixed_faces faces = {.sites.model = model,
                            .site_of = mf_alloc((size_t)n_faces, sizeof *faces.site_of),
                            .temperature = mf_alloc((size_t)n_faces, sizeof(double))};
    condition *conditions = mf_alloc(count, sizeof *conditions);
    for (size_t k = 0; k < count; k++)
        conditions[k] = read_condition(entries->items[k], model);
    bool sound = mf_setup_is_sound(setup) && model->initial.p;
    for (mf_index b = 0; b < n_faces; b++) {
        faces.site_of[b] = -1;
        if (sound && chosen[b])
            add_face(setup, &faces, &conditions[chosen[b] - 1], b);
    }
    if (sound && work_out(setup, &faces.sites, conditions, count))
        for (mf_index b = 0; b < n_faces; b++)
            if (faces.site_of[b] >= 0)
                faces.temperature[b] = faces.sites.site[faces.site_of[b]].T;
    for (size_t k = 0; k < count; k++)
        mf_entry_free(&conditions[k].entry, model->fluid);
    free(conditions);
    return faces;
}

void mf_fixed_faces_free(mf_fixed_faces *faces)
{
    mf_sites_free(&faces->sites);
    free(faces->site_of);
    free(faces->temperature);
}

mf_fluid_state mf_fixed_state(const mf_fixed_faces *faces, mf_index b)
{
    mf_index site = faces->site_of[b];
    return site < 0 ? (mf_fluid_state){0} : mf_site_state(&faces->sites, (size_t)site);
}
