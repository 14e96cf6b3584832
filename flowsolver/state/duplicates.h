/* Cells in the very same state, as most are at the start. A flash depends on nothing else, so one
 * serves them all. */
#ifndef MF_DUPLICATES_H
#define MF_DUPLICATES_H

#include "flowsolver/state/state.h"

/* Compares X and T, so it is for cells that have no Y yet. Writes one cell of each state to
 * `distinct`, and returns how many. `next` leads from it through its duplicates, and is -1 at the
 * last. Both have room for all cells. */
mf_index mf_find_duplicates(const mf_state *state, mf_index *distinct, mf_index *next);

#endif
