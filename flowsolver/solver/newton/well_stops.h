#ifndef MF_WELL_STOPS_H
#define MF_WELL_STOPS_H

#include "flowsolver/solver/newton/update.h"

/* A well that is shut, or held at its rate, no longer feels its cells' pressure, so Newton's method
 * can jump to and fro across the range in which it does. Shortens the step to land there: that of
 * all cells alike, since a dent in the pressure would drive huge fluxes. */
void mf_update_stop_at_wells(mf_update *update, const mf_state *state, const mf_model *model,
                             int iteration);

#endif
