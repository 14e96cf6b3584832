#ifndef MF_ROWS_H
#define MF_ROWS_H

#include "flowsolver/equations/system.h"

/* Sets each owned cell's residual, offset, turnover and row of the Jacobian from its stores and its
 * faces, and the outflow of its boundary faces. The system's fluxes must be up to date. */
void mf_assemble_rows(mf_system *system, const mf_state *state, double dt, bool with_jacobian);

#endif
