/* What the last accepted step changed. The second-order formula, the first guess and the estimate
 * of the error all build on it. All ranks call these functions together. */
#ifndef MF_HISTORY_H
#define MF_HISTORY_H

#include "flowsolver/solver/newton/implicit_step.h"

/* A cell's watched values are its X, and then these. The amount is its density. A well has the same
 * values, with its mass rate for the amount. */
enum { MF_WATCHED_T, MF_WATCHED_AMOUNT, MF_WATCHED_AFTER_X };

/* The entries of `last_step`. */
enum {
    MF_LAST_DT,       /* s; 0 if there is no step to build on */
    MF_DEFECT_DT,     /* s: the time over which the defects have arisen */
    MF_LAST_CONTROLS, /* a digest of the wells' controls during it */
    MF_LAST_ENTRIES
};

typedef struct {
    const mf_model *model;
    int n_x, n_phases, width; /* the latter counts a cell's watched values */
    size_t n_curves;          /* values that users read over time: those of the wells */

    /* At the start of the step at hand. */
    double *values, *curves, *saturations;
    double *accumulation;   /* n_x for each cell, of which the owned ones count */
    bool has_same_controls; /* as the last step had */

    /* Over the last step. */
    double *last_step;
    double *value_change, *curve_change, *saturation_change, *accumulation_change;
    /* See defects.h. */
    double *defect;
    double *balance_change; /* n_x each of the total accumulation, the net and the gross inflow */
    /* So far: the lowest and the highest of each watched value in any cell, and then of each curve.
     */
    double *extremes;
    double *spread; /* of each watched value over the cells, at the start of the step at hand */
} mf_history;

/* Adds its arrays to the run's `fields`. */
void mf_history_init(mf_history *history, const mf_model *model, const mf_state *state,
                     mf_fields *fields);
void mf_history_free(mf_history *history);

/* Notes the state that a step starts from, whose accumulation is the `system`'s old one. */
void mf_history_begin_step(mf_history *history, const mf_system *system, const mf_state *state);
/* Notes the step of `dt` [s] that has led to `state`, and the material balance from `before` to
 * `after`. */
void mf_history_end_step(mf_history *history, const mf_system *system, const mf_state *state,
                         const mf_implicit_step *step, const mf_material_balance *before,
                         const mf_material_balance *after);
/* Whether a well that flowed at the start of the step no longer does in `state`. */
bool mf_has_well_stopped(const mf_history *history, const mf_state *state);
/* After a sudden change, such as of a well's rate, the past is no guide. */
void mf_history_forget(mf_history *history);

static inline double mf_last_dt(const mf_history *history)
{
    return history->last_step[MF_LAST_DT];
}

void mf_watched_values(const mf_state *state, mf_index cell, double *values);
/* Each well's X, T and mass rate. Observation points are not watched, so that adding one
 * changes no result. */
void mf_watched_curves(const mf_model *model, const mf_state *state, double *curves);

#endif
