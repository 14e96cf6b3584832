/* The weight of the fluid in a well. */
#ifndef MF_HEAD_H
#define MF_HEAD_H

#include "flowsolver/equations/wells/flow.h"

/* Takes from each perforation's `balanced` pressure the head of the produced fluid, from the
 * reference elevation down to it. Only for a state under gravity. */
void mf_subtract_produced_head(mf_well_flow *flow);

/* rho g [Pa/m] of all that is at a point, linearised there; 0 without gravity. */
void mf_specific_weight(const mf_state *state, mf_index point, double *weight);

#endif
