#ifndef MF_WELL_SWITCHING_H
#define MF_WELL_SWITCHING_H

#include "flowsolver/solver/newton/update.h"

/* A well that is shut, or held at its rate, does not respond to its cells' pressure, so Newton's
 * method can jump to and fro across the range in which it does. Damps the update to land there:
 * that of all cells alike, since a change in a few cells' pressure alone would drive huge fluxes.
 * Returns whether it has. */
bool mf_damp_well_switching(mf_update *update, const mf_state *state, const mf_model *model,
                            int iteration);

#endif
