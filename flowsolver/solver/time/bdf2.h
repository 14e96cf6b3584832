/* The formula of one implicit time step: backward Euler, BDF2, or a blend of the two. */
#ifndef MF_BDF2_H
#define MF_BDF2_H

#include "flowsolver/solver/time/history.h"

/* Sets the system's old accumulation for a step of `dt` from `time` [s], and returns the step as
 * Newton's method is to solve it. `totals` stand at `time`. It is backward Euler unless it is
 * `second_order` and the history allows that. All ranks call this together. */
mf_implicit_step mf_implicit_step_for(const mf_history *history, const mf_material_balance *totals,
                                      double time, double dt, bool second_order, mf_rigour rigour,
                                      mf_system *system);

#endif
