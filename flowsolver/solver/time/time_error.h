/* The estimate of a step's error in time. */
#ifndef MF_TIME_ERROR_H
#define MF_TIME_ERROR_H

#include "flowsolver/solver/time/history.h"

/* Of the step that has led to `state`, as a share of the values' ranges. 0 if there is no
 * last step to compare with. All ranks call this together. */
double mf_estimate_time_error(const mf_history *history, const mf_state *state,
                              const mf_implicit_step *step);

/* The largest change of any cell's watched value over the last step, as a share of its range. */
double mf_largest_relative_change(const mf_history *history);

#endif
