/* The linear solve of one Newton iteration. */
#ifndef MF_LINEAR_STEP_H
#define MF_LINEAR_STEP_H

#include "flowsolver/equations/system.h"
#include "flowsolver/solver/newton/options.h"

typedef struct {
    const mf_newton_options *options;
    const mf_system *system;
    const mf_state *state;
    mf_linear_solver *solver;

    double *right_side;
} mf_linear_step;

/* The first four members must be set and the rest zero. */
void mf_linear_step_init(mf_linear_step *step);
void mf_linear_step_free(mf_linear_step *step);

/* Solves the assembled system for `dX`, with each row divided by the scale of its residual, and may
 * use up its Jacobian. `newton_iteration` counts from 0 in each attempt at a time step. */
bool mf_linear_step_solve(mf_linear_step *step, int newton_iteration, double *dX, int *iterations,
                          mf_error *error);

#endif
