/* Gravity between two cells that each hold a single phase of much the same density. */
#ifndef MF_ONE_FLUID_H
#define MF_ONE_FLUID_H

#include "flowsolver/state/state.h"

/* A connection's two points, and their gravity coefficients [m4]. */
typedef struct {
    mf_index point[2];
    double coefficient[2];
} mf_two_sides;

/* Whether the correction below can be other than 0. */
MF_INLINE bool mf_may_be_one_fluid(const mf_state *state, const mf_index point[2], int phase)
{
    if (!state->layout.lone_weight ||
        (phase != state->miscible.dense && phase != state->miscible.gas))
        return false;
    return mf_dual_value(mf_presence(state, point[0], phase)) +
                   mf_dual_value(mf_presence(state, point[1], phase)) <
               2 - 1e-14 &&
           mf_dual_value(mf_loneness(state, point[0])) > 0 &&
           mf_dual_value(mf_loneness(state, point[1])) > 0;
}

/* What that adds to a phase's flux [m3 Pa], in the variables of one `side`. */
mf_dual mf_one_fluid_correction(mf_dual flux, const mf_state *state, const mf_two_sides *sides,
                                int phase, int side);

#endif
