/* A hydrostatic pressure on a face is extrapolated from a reference point at the elevation of the
 * face's cell: the cell itself if the pressure is the initial one, and else a point of the
 * boundary's own column. */
#include "flowsolver/initial/fixed_faces.h"

#include "flowsolver/initial/column.h"
#include "flowsolver/initial/hydrostatic.h"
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
    read.from_initial = state || mf_is_keyword(T, "initial");
    if (!read.fixes_state || state)
        return read;
    if (read.from_initial) {
        mf_diagnose(T, "in a fixed state, give `state: initial` and override what differs");
        return read;
    }
    mf_state_spec spec = {0};
    const char *keys[4];
    mf_state_spec_override(&spec, &read.entry, model->fluid);
    mf_state_spec_lacks(&spec, model->fluid, keys);
    for (int k = 0; keys[k]; k++)
        mf_require(map, keys[k]);
    return read;
}

/* Whether the initial pressure at a centroid needs a hydrostatic correction to reach a face. */
static bool extrapolates_from_cell(const mf_model *model, const mf_entry *pressure)
{
    return pressure && model->gravity > 0 &&
           (pressure->p.kind == MF_PROFILE_BY_CELL || mf_is_hydrostatic(model, pressure));
}

static void add_face(const mf_setup *setup, mf_fixed_faces *faces, const condition *given,
                     mf_index b)
{
    const mf_grid *grid = setup->model->grid;
    mf_index face = grid->n_interior + b, cell = grid->connection_cells[face][0];
    const double *at = grid->connection_centre[face];
    mf_state_spec spec = given->from_initial ? setup->cells.point[cell].spec : (mf_state_spec){0};
    mf_state_spec_override(&spec, &given->entry, setup->model->fluid);
    if (given->fixes_state || (given->from_initial && !(spec.heat && spec.heat->T.kind))) {
        faces->point_of[b] = (mf_index)mf_points_add(&faces->points, spec, cell, at);
    } else if (spec.heat) {
        faces->temperature[b] = mf_profile_at(&spec.heat->T, grid, cell, at);
        mf_check_fluid_range(&spec.heat->T, faces->temperature[b], MF_TEMPERATURE, setup->model,
                             at);
    }
}

/* Returns the reference point, or -1 if the face's pressure is given directly. */
static ptrdiff_t add_reference_point(const mf_setup *setup, mf_state_points *points, size_t face)
{
    const mf_grid *grid = setup->model->grid;
    mf_state_point like = points->point[face];
    const mf_state_point *cell = &setup->cells.point[like.cell];
    bool shared = like.spec.pressure == cell->spec.pressure;
    if (!(shared ? extrapolates_from_cell : mf_is_hydrostatic)(setup->model, like.spec.pressure))
        return -1;
    points->point[face].wants_flash = false;
    like.at[grid->dimension - 1] = grid->centroid[like.cell][grid->dimension - 1];
    size_t reference = shared ? mf_points_add(points, cell->spec, like.cell, cell->at)
                              : mf_points_add(points, like.spec, like.cell, like.at);
    points->point[reference].p = cell->p;
    points->point[reference].wants_flash = false;
    return (ptrdiff_t)reference;
}

static void extrapolate_to_faces(mf_setup *setup, mf_state_points *points,
                                 const ptrdiff_t *references, size_t n_faces)
{
    const mf_grid *grid = setup->model->grid;
    mf_column_level *levels = mf_alloc(2 * n_faces, sizeof *levels);
    mf_index *level_of = mf_alloc(points->count, sizeof *level_of), n_levels = 0;
    for (size_t k = 0; k < n_faces; k++) {
        level_of[k] = -1;
        if (references[k] < 0)
            continue;
        const mf_state_point *reference = &points->point[references[k]];
        level_of[references[k]] = n_levels;
        levels[n_levels++] = (mf_column_level){mf_elevation(grid, reference->at), -1, reference->p};
        level_of[k] = n_levels;
        levels[n_levels++] = (mf_column_level){mf_elevation(grid, points->point[k].at),
                                               level_of[references[k]], reference->p};
    }
    if (n_levels > 0 && mf_setup_is_sound(setup))
        setup->lost = !mf_hydrostatic_solve(points, level_of, levels, (size_t)n_levels,
                                            setup->means.pool, setup->means.error);
    free(levels);
    free(level_of);
}

static bool compute_states(mf_setup *setup, mf_state_points *points, const condition *conditions,
                           size_t count)
{
    size_t n_faces = points->count;
    ptrdiff_t *references = mf_alloc(n_faces, sizeof *references);
    for (size_t k = 0; k < n_faces; k++)
        references[k] = add_reference_point(setup, points, k);
    for (size_t k = 0; k < count && mf_setup_is_sound(setup); k++)
        if (mf_is_hydrostatic(setup->model, &conditions[k].entry))
            setup->lost = !mf_column_equilibrate(points, n_faces, &conditions[k].entry, NULL,
                                                 setup->means.pool, setup->means.error);
    extrapolate_to_faces(setup, points, references, n_faces);
    free(references);
    points->count = n_faces;
    return mf_setup_flash(setup, points);
}

mf_fixed_faces mf_fixed_faces_read(mf_setup *setup, mf_value *entries, const size_t *chosen)
{
    const mf_model *model = setup->model;
    size_t count = mf_as_list(entries);
    mf_index n_faces = model->grid ? model->grid->n_connections - model->grid->n_interior : 0;
    mf_fixed_faces faces = {.points.model = model,
                            .point_of = mf_alloc((size_t)n_faces, sizeof *faces.point_of),
                            .temperature = mf_alloc((size_t)n_faces, sizeof(double))};
    condition *conditions = mf_alloc(count, sizeof *conditions);
    for (size_t k = 0; k < count; k++)
        conditions[k] = read_condition(entries->items[k], model);
    bool sound = mf_setup_is_sound(setup) && model->initial.p;
    for (mf_index b = 0; b < n_faces; b++) {
        faces.point_of[b] = -1;
        if (sound && chosen[b])
            add_face(setup, &faces, &conditions[chosen[b] - 1], b);
    }
    if (sound && compute_states(setup, &faces.points, conditions, count))
        for (mf_index b = 0; b < n_faces; b++)
            if (faces.point_of[b] >= 0)
                faces.temperature[b] = faces.points.point[faces.point_of[b]].T;
    for (size_t k = 0; k < count; k++)
        mf_entry_free(&conditions[k].entry, model->fluid);
    free(conditions);
    return faces;
}

void mf_fixed_faces_free(mf_fixed_faces *faces)
{
    mf_points_free(&faces->points);
    free(faces->point_of);
    free(faces->temperature);
}

mf_fluid_state mf_fixed_state(const mf_fixed_faces *faces, mf_index b)
{
    mf_index point = faces->point_of[b];
    return point < 0 ? (mf_fluid_state){0} : mf_point_state(&faces->points, (size_t)point);
}
