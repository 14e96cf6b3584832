#ifndef MF_LINE_SEARCH_H
#define MF_LINE_SEARCH_H

#include "flowsolver/solver/newton/newton.h"

/* Finds the share of Newton's expanded update to take. The system's residual must be that of the
 * update's start. Leaves the state and the system at some trial. */
bool mf_line_search(mf_newton *newton, double dt, double *length, mf_error *error);

#endif
