#ifndef MF_FIRST_STEP_H
#define MF_FIRST_STEP_H

#include "flowsolver/equations/system.h"

/* The length [s] of a step in which the present flows would change the cells by a moderate amount;
 * infinite at rest. The system's old accumulation must be the state's. All ranks call this
 * together. */
bool mf_first_step_length(mf_system *system, const mf_state *state, double *length,
                          mf_error *error);

#endif
