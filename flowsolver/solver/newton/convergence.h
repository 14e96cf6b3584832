/* When a Newton iterate ends its step. All ranks call these together. */
#ifndef MF_CONVERGENCE_H
#define MF_CONVERGENCE_H

#include "flowsolver/equations/material_balance.h"
#include "flowsolver/solver/newton/options.h"
#include "flowsolver/solver/newton/update.h"

typedef struct {
    double balance[MF_MAX_X]; /* as the preset's tolerance measures them */
    double local;             /* the largest norm of F */
    bool finite;
    bool at_rounding; /* no residual is larger than rounding X would cause */
} mf_residuals;

mf_residuals mf_measure_residuals(const mf_newton_options *options, const mf_system *system,
                                  const mf_state *state);

/* `local_tolerance` is what the iterate was equilibrated to, or 0 if it was not. `material_balance`
 * stands at the step's start. */
bool mf_converged_by_scaled_residual(const mf_newton_options *options,
                                     const mf_residuals *residuals, double local_tolerance,
                                     const mf_material_balance *material_balance,
                                     const mf_material_balance *after_step);

/* `previous` are the residuals that `update` was solved for. */
bool mf_converged_as_published(const mf_newton_options *options, const mf_residuals *residuals,
                               const mf_residuals *previous, const mf_update *update,
                               const mf_state *state, const mf_model *model);

/* Adds "the CO2 balance is furthest off in cell ..." to the text in `buffer`. */
void mf_describe_worst_residual(const mf_system *system, const mf_state *state, char *buffer,
                                size_t size);

#endif
