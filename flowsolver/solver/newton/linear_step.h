/* The linear solve of one Newton iteration. */
#ifndef MF_LINEAR_STEP_H
#define MF_LINEAR_STEP_H

#include "flowsolver/solver/newton/newton.h"

/* Solves the assembled system for update.dX, with its rows divided by their turnovers, and may use
 * up its Jacobian. `iterations` counts those of a failed try too. */
bool mf_solve_linear_step(mf_newton *newton, const mf_report *report, int *iterations,
                          mf_error *error);

#endif
