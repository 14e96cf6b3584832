#include "flowsolver/state/state.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "flowsolver/state/roles.h"
#include "protocol/base/memory.h"
#include "protocol/flash/batch.h"

void mf_state_init(mf_state *state, const mf_model *model)
{
    const mf_fluid_info *fluid = model->fluid;
    int n_x = fluid->n_components + 1;
    bool heavy = model->gravity > 0, capillary = model->curves.capillary;
    int of_phase = 1 + n_x + heavy + capillary;
    *state = (mf_state){.n_x = n_x,
                        .n_y = fluid->n_y,
                        .n_phases = fluid->n_phases,
                        .width = MF_AT_DERIVATIVE + n_x,
                        .n_terms = MF_TERM_STORES + n_x + fluid->n_phases * of_phase,
                        .heavy = heavy,
                        .capillary = capillary,
                        .marker = mf_marking_component(model),
                        .n_cells = model->grid->n_cells,
                        .n_points = model->grid->n_cells + (mf_index)model->n_boundary_states};
    size_t n = (size_t)state->n_points;
    state->X = mf_alloc(n * n_x, sizeof(double));
    state->Y = mf_alloc(n * state->n_y, sizeof(double));
    state->Y_step = mf_alloc(n * state->n_y * (n_x + 1), sizeof(double));
    state->terms = mf_alloc(n * state->n_terms * state->width, sizeof(double));
    state->local_residual = mf_alloc(n, sizeof(double));
    state->local_iterations = mf_alloc(n, sizeof(double));
    state->phases = mf_alloc(n, 1);
    state->overpressure = mf_alloc(model->n_boundary_states, sizeof(double));
    state->question.width = mf_question_width(fluid);
    state->question.rows = mf_alloc(n * state->question.width, sizeof(double));

    for (mf_index point = 0; point < state->n_points; point++) {
        const mf_initial *cells = &model->initial;
        const mf_fluid_state *stream =
            point < state->n_cells ? NULL : &model->boundary_states[point - state->n_cells].state;
        const double *z = stream ? stream->z : cells->z + (size_t)point * fluid->n_components;
        double *X = mf_X(state, point);
        X[MF_X_P] = stream ? stream->p : cells->p[point];
        X[MF_X_H] = stream ? stream->h : cells->h[point];
        for (int i = 1; i < fluid->n_components; i++)
            X[MF_X_Z + i - 1] = z[i];
        if (state->n_y > 0)
            mf_Y(state, point)[0] = NAN;
        mf_term(state, point, MF_TERM_T)[MF_AT_VALUE] = stream ? stream->T : cells->T[point];
    }
}

void mf_state_free(mf_state *state)
{
    free(state->X);
    free(state->Y);
    free(state->Y_step);
    free(state->terms);
    free(state->local_residual);
    free(state->local_iterations);
    free(state->phases);
    free(state->overpressure);
    free(state->question.rows);
}

void mf_clear_local_iterations(mf_state *state)
{
    memset(state->local_iterations, 0, (size_t)state->n_points * sizeof(double));
}

void mf_add_phase_mobility(const mf_state *state, mf_index point, int phase,
                           const double *molar_mass, double *mobility)
{
    for (int component = 0; component < state->n_x - 1; component++)
        for (int d = 0; d < state->width; d++)
            mobility[d] += (molar_mass ? molar_mass[component] : 1) *
                           mf_carried(state, point, phase, component)[d];
}

void mf_total_mobility(const mf_state *state, mf_index point, const double *molar_mass,
                       double *mobility)
{
    memset(mobility, 0, (size_t)state->width * sizeof *mobility);
    for (int phase = 0; phase < state->n_phases; phase++)
        mf_add_phase_mobility(state, point, phase, molar_mass, mobility);
}

void mf_drive_for_rate(const mf_state *state, mf_index point, double rate, const double *molar_mass,
                       double *drive)
{
    mf_total_mobility(state, point, molar_mass, drive);
    double lambda = drive[MF_AT_VALUE] > 0 ? drive[MF_AT_VALUE] : INFINITY;
    drive[MF_AT_VALUE] = rate / lambda;
    for (int d = MF_AT_CORRECTION; d < state->width; d++)
        drive[d] *= -drive[MF_AT_VALUE] / lambda;
}

double mf_injected_h_by_p(const mf_state *state, mf_index point, const mf_fluid_state *fluid)
{
    const double *T = mf_term(state, point, MF_TERM_T) + MF_AT_DERIVATIVE;
    return fluid->T > 0 && T[MF_X_H] > 0 ? -T[MF_X_P] / T[MF_X_H] : 0;
}

void mf_describe_point(const mf_state *state, const mf_model *model, mf_index point, char *buffer,
                       size_t size)
{
    const mf_grid *grid = model->grid;
    bool is_cell = point < state->n_cells;
    const mf_boundary_state *stream =
        is_cell ? NULL : &model->boundary_states[point - state->n_cells];
    mf_index cell = is_cell ? point : stream->cell;
    const double *X = mf_X(state, point);
    char at[MF_POINT_TEXT_SIZE];
    mf_append(buffer, size, "%scell %" PRId64 " at %s, where p = %.7g Pa, ",
              is_cell ? "" : "the fluid that enters ", grid->file_index[cell],
              mf_point_text(grid->centroid[cell], grid->dimension, at), X[MF_X_P]);
    if (is_cell || stream->state.T == 0)
        mf_append(buffer, size, "h = %.7g J/mol", X[MF_X_H]);
    else
        mf_append(buffer, size, "T = %.7g K", stream->state.T);
    for (int i = 1; i < model->fluid->n_components; i++)
        mf_append(buffer, size, ", z_%s = %.6g", model->fluid->components[i], X[MF_X_Z + i - 1]);
}
