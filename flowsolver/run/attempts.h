/* Solving the next time step, in as many attempts as it takes. All ranks call this together. */
#ifndef MF_ATTEMPTS_H
#define MF_ATTEMPTS_H

#include "flowsolver/run/simulation.h"

typedef struct {
    mf_step_report report;
    mf_implicit_step formula;
    mf_step_result result;
} mf_attempt;

/* From the run's state, which its history has noted. On MF_SOLVED, `step` is the attempt that has
 * succeeded, and the state and the system are at its end. The schedule is not moved. */
mf_outcome mf_solve_step(mf_simulation *run, mf_attempt *step, mf_error *error);

#endif
