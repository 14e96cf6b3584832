#ifndef MF_CONDENSATION_H
#define MF_CONDENSATION_H

#include "flowsolver/equations/system.h"

/* Changes the Jacobian, not the residual, of cells in which Newton's step would point away from
 * the solution, so the solution stays what it is. Returns how many they are. */
mf_index mf_damp_condensing_cells(mf_system *system, const mf_state *state, double dt);

#endif
