/* Dirichlet conditions: the states and temperatures at which boundary faces are held. */
#ifndef MF_FIXED_FACES_H
#define MF_FIXED_FACES_H

#include "flowsolver/initial/setup.h"

typedef struct {
    mf_state_points points;
    mf_index *point_of;  /* of each boundary face, or -1 */
    double *temperature; /* of each; K, or 0 if that is not fixed */
} mf_fixed_faces;

/* Whether an entry of `boundaries` holds its faces at a state, which can flow in and out. */
bool mf_fixes_state(mf_value *entry);

/* `chosen` is the entry that holds on each boundary face, counted from 1. If the case is invalid,
 * nothing is fixed. */
mf_fixed_faces mf_fixed_faces_read(mf_setup *setup, mf_value *entries, const size_t *chosen);
void mf_fixed_faces_free(mf_fixed_faces *faces);

/* Of a boundary face whose entry fixes a state. */
mf_fluid_state mf_fixed_state(const mf_fixed_faces *faces, mf_index b);

#endif
