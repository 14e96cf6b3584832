#ifndef MF_LINE_SEARCH_H
#define MF_LINE_SEARCH_H

#include "flowsolver/equations/system.h"
#include "flowsolver/solver/newton/update.h"

/* Finds the share of an expanded update to take. The system's residual must be that of the update's
 * start. Leaves the state and the system at some trial. */
bool mf_line_search(const mf_update *update, mf_system *system, mf_state *state, double dt,
                    double *length, mf_error *error);

#endif
