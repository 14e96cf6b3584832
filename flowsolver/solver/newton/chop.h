/* Chopping: shortens each cell's Newton update by itself, to what its linearisation can be trusted
 * for. */
#ifndef MF_CHOP_H
#define MF_CHOP_H

#include "flowsolver/solver/newton/safeguards.h"
#include "flowsolver/solver/newton/update.h"

/* `dX` is laid out as the state's X. Adds to `counts` the owned cells in which each safeguard has
 * acted. */
void mf_chop_update(double *dX, const mf_state *state, const mf_model *model,
                    mf_safeguard_set safeguards, int64_t counts[MF_SAFEGUARDS]);

#endif
