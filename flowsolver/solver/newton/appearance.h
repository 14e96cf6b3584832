#ifndef MF_APPEARANCE_H
#define MF_APPEARANCE_H

#include "flowsolver/solver/newton/update.h"

/* After the flash of an `update`: moves each cell in which too much of a new phase has appeared
 * back along it. Lists them in the update's `cells`, since they need another flash, and returns how
 * many. */
mf_index mf_limit_phase_appearance(mf_update *update, mf_state *state);

#endif
