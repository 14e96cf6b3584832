#ifndef MF_APPEARANCE_H
#define MF_APPEARANCE_H

#include "flowsolver/solver/newton/chop.h"

/* After the flash of a chopped update: moves each cell in which too much of a new phase has
 * appeared back towards `X_before`. Lists them in `moved`, since they need another flash, and
 * returns how many. */
mf_index mf_limit_phase_appearance(mf_cell_past *pasts, const double *X_before, mf_state *state,
                                   mf_index *moved);

#endif
