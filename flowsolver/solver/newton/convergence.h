/* When a Newton iterate ends its step. All ranks call these together. */
#ifndef MF_CONVERGENCE_H
#define MF_CONVERGENCE_H

#include "flowsolver/solver/newton/implicit_step.h"
#include "flowsolver/solver/newton/options.h"
#include "flowsolver/solver/newton/update.h"

typedef struct {
    double balance[MF_MAX_X]; /* as the preset's tolerance measures them */
    double local;             /* the largest norm of F */
    double mean;              /* the root mean square of the scaled residuals */
    bool finite;
    bool at_rounding; /* no residual is larger than rounding X would cause */
} mf_residuals;

mf_residuals mf_measure_residuals(const mf_newton_options *options, const mf_system *system,
                                  const mf_state *state);

/* Of the iterate after so many `iterations`, for which the system is assembled. `local_tolerance`
 * is what it was equilibrated to, or 0 if it was not. */
bool mf_converged_by_scaled_residual(const mf_newton_options *options,
                                     const mf_residuals *residuals, double local_tolerance,
                                     const mf_system *system, const mf_implicit_step *step,
                                     int iterations);

/* `previous` are the residuals that `update` was solved for. */
bool mf_converged_as_published(const mf_newton_options *options, const mf_residuals *residuals,
                               const mf_residuals *previous, const mf_update *update,
                               const mf_state *state, const mf_model *model);

/* This rank's cell with the largest scaled `residual`. */
mf_index mf_worst_cell(const mf_system *system, double *residual);

/* Adds "the CO2 balance is furthest off in cell ..." to the text in `buffer`. */
void mf_describe_worst_residual(const mf_system *system, const mf_state *state, char *buffer,
                                size_t size);

#endif
