#include "flowsolver/state/state.h"

#include <inttypes.h>
#include <math.h>

#include "flowsolver/state/miscibility.h"
#include "flowsolver/state/roles.h"
#include "protocol/base/memory.h"
#include "protocol/flash/batch.h"

/* Returns the place of `count` more properties. */
static int reserve(mf_property_layout *layout, int count)
{
    layout->count += count;
    return layout->count - count;
}

static mf_property_layout lay_out(const mf_state *state)
{
    int n_phases = state->n_phases;
    mf_property_layout layout = {.count = MF_SATURATION_AT + n_phases};
    layout.component_mobility = reserve(&layout, n_phases * state->n_x);
    layout.presence = reserve(&layout, state->gravity ? n_phases : 0);
    layout.specific_weight = reserve(&layout, state->gravity ? n_phases : 0);
    if (state->gravity && state->miscible.dense >= 0 && state->miscible.solvent < 0)
        layout.lone_weight = reserve(&layout, 2);
    layout.relative_pressure = reserve(&layout, state->capillary ? n_phases : 0);
    layout.phase_moles = reserve(&layout, state->diffusive ? n_phases : 0);
    layout.content = reserve(&layout, state->diffusive ? n_phases * state->n_x : 0);
    return layout;
}

mf_fields mf_state_fields(mf_state *state)
{
    const int n_x = state->n_x, n_y = state->n_y;
    const unsigned counted =
        MF_FIELD_CHECKPOINT | MF_FIELD_OPTIONAL | MF_FIELD_OUTPUT | MF_FIELD_COUNTER;
    const mf_field list[] = {
        MF_FIELD("primary_variables", state->X, n_x, MF_ON_POINTS, MF_FIELD_ROLLBACK),
        MF_FIELD("local_unknowns", state->Y, n_y, MF_ON_POINTS, MF_FIELD_ROLLBACK),
        MF_FIELD("local_step", state->Y_step, n_y * (n_x + 1), MF_ON_POINTS, 0),
        MF_FIELD("properties", state->properties, state->layout.count * state->width, MF_ON_POINTS,
                 0),
        MF_FIELD("local_residual", state->local_residual, 1, MF_ON_POINTS, 0),
        MF_FIELD("phases", state->phases, 1, MF_ON_POINTS, 0),
        MF_FIELD("overpressure", state->overpressure, 1, MF_ON_BOUNDARY_STATES,
                 MF_FIELD_ROLLBACK | MF_FIELD_CHECKPOINT),
        MF_FIELD("steam_fraction", state->steam_fraction, 1, MF_ON_BOUNDARY_STATES, 0),
        MF_FIELD("local_iterations", state->local_iterations, 1, MF_ON_CELLS, counted),
        MF_FIELD("X", state->request.X, n_x, MF_ON_POINTS, MF_FIELD_CHECKPOINT),
        MF_FIELD("Y_start", state->request.Y, n_y, MF_ON_POINTS, MF_FIELD_CHECKPOINT),
        MF_FIELD("flashed_values", state->flashed_values, state->layout.count, MF_ON_CELLS, 0),
        MF_FIELD("extrapolated_X", state->extrapolated_X, n_x, MF_ON_CELLS,
                 MF_FIELD_CHECKPOINT | MF_FIELD_OPTIONAL),
        MF_FIELD("held_T", state->request.T, 1, MF_ON_POINTS, MF_FIELD_CHECKPOINT)};
    mf_fields fields = {.n_cells = (size_t)state->n_cells,
                        .n_boundary_states = (size_t)(state->n_points - state->n_cells)};
    for (size_t k = 0; k < MF_COUNT(list); k++)
        mf_fields_add(&fields, list[k]);
    return fields;
}

static void start_point(mf_state *state, const mf_model *model, mf_index point)
{
    const int n_components = model->fluid->n_components;
    const mf_initial *cells = &model->initial;
    const mf_fluid_state *outside =
        point < state->n_cells ? NULL : &model->boundary_states[point - state->n_cells].state;
    const double *z = outside ? outside->z : cells->z + (size_t)point * n_components;
    double *X = mf_X(state, point);
    X[MF_X_P] = outside ? outside->p : cells->p[point];
    X[MF_X_H] = outside ? outside->h : cells->h[point];
    for (int i = 1; i < n_components; i++)
        X[MF_X_Z + i - 1] = z[i];
    if (state->n_y > 0)
        mf_Y(state, point)[0] = NAN;
    mf_dual_constant(mf_temperature(state, point), outside ? outside->T : cells->T[point]);
}

void mf_state_init(mf_state *state, const mf_model *model)
{
    const mf_fluid_info *fluid = model->fluid;
    *state = (mf_state){.n_x = fluid->n_components + 1,
                        .n_y = fluid->n_y,
                        .n_phases = fluid->n_phases,
                        .width = mf_dual_width(fluid->n_components + 1),
                        .gravity = model->gravity > 0,
                        .capillary = model->curves.capillary,
                        .diffusive = model->diffusivity.any,
                        .miscible = mf_miscible_pair_of(model),
                        .solvent = mf_solvent_for_roles(model),
                        .n_cells = model->grid->n_cells,
                        .n_points = model->grid->n_cells + (mf_index)model->n_boundary_states};
    state->layout = lay_out(state);
    mf_fields fields = mf_state_fields(state);
    mf_fields_allocate(&fields);
    for (mf_index point = 0; point < state->n_points; point++)
        start_point(state, model, point);
}

void mf_state_free(mf_state *state)
{
    mf_fields fields = mf_state_fields(state);
    mf_fields_free(&fields);
}

void mf_describe_point(const mf_state *state, const mf_model *model, mf_index point, char *buffer,
                       size_t size)
{
    const mf_grid *grid = model->grid;
    bool is_cell = point < state->n_cells;
    const mf_boundary_state *outside =
        is_cell ? NULL : &model->boundary_states[point - state->n_cells];
    mf_index cell = is_cell ? point : outside->cell;
    const double *X = mf_X(state, point);
    char at[MF_POINT_TEXT_SIZE];
    mf_append(buffer, size, "%scell %" PRId64 " at %s, where p = %.7g Pa, ",
              is_cell ? "" : "the fluid that enters ", grid->file_index[cell],
              mf_point_text(grid->centroid[cell], grid->dimension, at), X[MF_X_P]);
    if (is_cell || outside->state.T == 0)
        mf_append(buffer, size, "h = %.7g J/mol", X[MF_X_H]);
    else
        mf_append(buffer, size, "T = %.7g K", outside->state.T);
    for (int i = 1; i < model->fluid->n_components; i++)
        mf_append(buffer, size, ", z_%s = %.6g", model->fluid->components[i], X[MF_X_Z + i - 1]);
}
