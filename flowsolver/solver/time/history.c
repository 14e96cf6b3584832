#include "flowsolver/solver/time/history.h"

#include <string.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/equations/wells/readings.h"
#include "flowsolver/solver/time/defects.h"
#include "protocol/base/digest.h"
#include "protocol/base/memory.h"

static mf_fields list_fields(mf_history *history)
{
    const unsigned kept = MF_FIELD_CHECKPOINT | MF_FIELD_OPTIONAL;
    const int n_x = history->n_x;
    const size_t n_curves = history->n_curves;
    const mf_field list[] = {
        MF_FIELD("start_values", history->values, history->width, MF_ON_CELLS, 0),
        MF_FIELD("spread", history->spread, history->width, MF_ON_RUN, kept),
        MF_FIELD("start_saturations", history->saturations, history->n_phases, MF_ON_CELLS, 0),
        MF_FIELD("saturation_change", history->saturation_change, history->n_phases, MF_ON_CELLS,
                 kept),
        MF_FIELD("start_curves", history->curves, n_curves, MF_ON_RUN, 0),
        MF_FIELD("start_accumulation", history->accumulation, n_x, MF_ON_CELLS, 0),
        MF_FIELD("last_step", history->last_step, MF_LAST_ENTRIES, MF_ON_RUN, kept),
        MF_FIELD("value_change", history->value_change, history->width, MF_ON_CELLS, kept),
        MF_FIELD("curve_change", history->curve_change, n_curves, MF_ON_RUN, kept),
        MF_FIELD("accumulation_change", history->accumulation_change, n_x, MF_ON_CELLS, kept),
        MF_FIELD("defect", history->defect, n_x, MF_ON_CELLS, kept),
        MF_FIELD("balance_change", history->balance_change, 3 * n_x, MF_ON_RUN, kept),
        MF_FIELD("extremes", history->extremes, 2 * (history->width + n_curves), MF_ON_RUN, kept)};
    mf_fields fields = {.n_cells = history->model ? (size_t)history->model->grid->n_cells : 0};
    for (size_t k = 0; k < MF_COUNT(list); k++)
        mf_fields_add(&fields, list[k]);
    return fields;
}

void mf_history_init(mf_history *history, const mf_model *model, const mf_state *state,
                     mf_fields *fields)
{
    int width = state->n_x + MF_WATCHED_AFTER_X;
    *history = (mf_history){.model = model,
                            .n_x = state->n_x,
                            .n_phases = state->n_phases,
                            .width = width,
                            .n_curves = model->n_wells * (size_t)width};
    mf_fields own = list_fields(history);
    mf_fields_allocate(&own);
    mf_fields_append(fields, &own);
}

void mf_history_free(mf_history *history)
{
    mf_fields own = list_fields(history);
    mf_fields_free(&own);
}

void mf_watched_values(const mf_state *state, mf_index cell, double *values)
{
    memcpy(values, mf_X(state, cell), (size_t)state->n_x * sizeof *values);
    values[state->n_x + MF_WATCHED_T] = mf_dual_value(mf_temperature(state, cell));
    values[state->n_x + MF_WATCHED_AMOUNT] = mf_dual_value(mf_density(state, cell));
}

void mf_watched_curves(const mf_model *model, const mf_state *state, double *curves)
{
    const int n_x = state->n_x;
    for (size_t k = 0; k < model->n_wells; k++, curves += n_x + MF_WATCHED_AFTER_X) {
        mf_well_reading well = mf_read_well(&model->wells[k], model, state);
        curves[MF_X_P] = well.p;
        curves[MF_X_H] = well.h;
        for (int j = MF_X_Z; j < n_x; j++)
            curves[j] = well.z[j - MF_X_Z + 1];
        curves[n_x + MF_WATCHED_T] = well.T;
        curves[n_x + MF_WATCHED_AMOUNT] = well.mass_rate;
    }
}

/* As a number that a double holds exactly. */
static double digest_of_controls(const mf_model *model)
{
    uint64_t digest = MF_EMPTY_DIGEST;
    for (const mf_well *well = model->wells; well < model->wells + model->n_wells; well++) {
        const double control[] = {well->control.shut, well->control.by_mass, well->control.rate,
                                  well->control.pressure};
        digest = mf_digest(digest, control, sizeof control);
    }
    return (double)(digest >> 11);
}

void mf_history_begin_step(mf_history *history, const mf_system *system, const mf_state *state)
{
#pragma omp parallel for
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        mf_watched_values(state, cell, history->values + (size_t)cell * history->width);
        for (int phase = 0; phase < state->n_phases; phase++)
            history->saturations[(size_t)cell * state->n_phases + phase] =
                mf_dual_value(mf_saturation(state, cell, phase));
    }
    mf_watched_curves(history->model, state, history->curves);
    memcpy(history->accumulation, system->accumulation.old,
           (size_t)system->jacobian.n_rows * state->n_x * sizeof(double));
    history->has_same_controls =
        history->last_step[MF_LAST_CONTROLS] == digest_of_controls(history->model);
}

/* Two zeros stand for no values yet. */
static void widen(double extremes[2], double low, double high)
{
    bool is_first = extremes[0] == 0 && extremes[1] == 0;
    extremes[0] = is_first ? low : fmin(extremes[0], low);
    extremes[1] = is_first ? high : fmax(extremes[1], high);
}

static void note_cells(mf_history *history, const mf_state *state)
{
    const int width = history->width;
    double now[MF_MAX_X + MF_WATCHED_AFTER_X] = {0},
                          bounds[2 * (MF_MAX_X + MF_WATCHED_AFTER_X)] = {0};
    for (int k = 0; k < 2 * width; k++)
        bounds[k] = -INFINITY;
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        size_t first = (size_t)cell * width;
        mf_watched_values(state, cell, now);
        for (int k = 0; k < width; k++) {
            history->value_change[first + k] = now[k] - history->values[first + k];
            bounds[k] = -now[k] > bounds[k] ? -now[k] : bounds[k];
            bounds[width + k] = now[k] > bounds[width + k] ? now[k] : bounds[width + k];
        }
    }
    mf_ranks_max(bounds, 2 * (size_t)width);
    for (size_t k = 0; k < (size_t)width; k++) {
        widen(history->extremes + 2 * k, -bounds[k], bounds[width + k]);
        history->spread[k] = bounds[k] + bounds[width + k];
    }
}

static void note_saturations(mf_history *history, const mf_state *state)
{
    size_t k = 0;
    for (mf_index cell = 0; cell < state->n_cells; cell++)
        for (int phase = 0; phase < state->n_phases; phase++, k++)
            history->saturation_change[k] =
                mf_dual_value(mf_saturation(state, cell, phase)) - history->saturations[k];
}

static void note_curves(mf_history *history, const mf_state *state)
{
    double *now = history->curve_change;
    mf_watched_curves(history->model, state, now);
    for (size_t k = 0; k < history->n_curves; k++) {
        widen(history->extremes + 2 * (history->width + k), now[k], now[k]);
        now[k] -= history->curves[k];
    }
}

/* The change is that of the accumulation with its defect, which is what the fluxes have brought. */
static void note_accumulation(mf_history *history, const mf_system *system,
                              const mf_implicit_step *step)
{
    size_t length = (size_t)system->jacobian.n_rows * history->n_x;
    for (size_t k = 0; k < length; k++)
        history->accumulation_change[k] =
            system->accumulation.now[k] - history->accumulation[k] - history->defect[k];
    mf_carry_defects(history->defect, system, step);
    for (size_t k = 0; k < length; k++)
        history->accumulation_change[k] += history->defect[k];
}

void mf_history_end_step(mf_history *history, const mf_system *system, const mf_state *state,
                         const mf_implicit_step *step, const mf_material_balance *before,
                         const mf_material_balance *after)
{
    const int n = history->n_x;
    note_cells(history, state);
    note_saturations(history, state);
    note_curves(history, state);
    note_accumulation(history, system, step);
    for (int i = 0; i < n; i++) {
        history->balance_change[i] = step->rigour == MF_SOLVE_FULLY
                                         ? after->accumulation[i] - before->accumulation[i]
                                         : after->net_inflow[i] - before->net_inflow[i];
        history->balance_change[n + i] = after->net_inflow[i] - before->net_inflow[i];
        history->balance_change[2 * n + i] = after->gross_inflow[i] - before->gross_inflow[i];
    }
    history->last_step[MF_LAST_DT] = step->dt;
    history->last_step[MF_DEFECT_DT] =
        fmax(step->dt, (1 - step->repaid) * history->last_step[MF_DEFECT_DT]);
    history->last_step[MF_LAST_CONTROLS] = digest_of_controls(history->model);
}

bool mf_has_well_stopped(const mf_history *history, const mf_state *state)
{
    const mf_model *model = history->model;
    for (size_t k = 0; k < model->n_wells; k++) {
        double rate = history->curves[k * history->width + history->n_x + MF_WATCHED_AMOUNT];
        if (rate != 0 && mf_read_well(&model->wells[k], model, state).mass_rate == 0)
            return true;
    }
    return false;
}

void mf_history_forget(mf_history *history)
{
    history->last_step[MF_LAST_DT] = 0;
}
