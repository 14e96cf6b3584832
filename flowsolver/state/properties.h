#ifndef MF_PROPERTIES_H
#define MF_PROPERTIES_H

#include "flowsolver/state/state.h"

/* Fills a point's properties and phases from the result of its flash: `rows` is the first of a dual
 * for each property row of a batch. They may be reordered. */
void mf_properties_fill(mf_state *state, const mf_model *model, mf_index point, mf_dual rows);

#endif
