#ifndef MF_DOWNSTREAM_H
#define MF_DOWNSTREAM_H

#include "flowsolver/linear/cpr/sparsified.h"

/* Fills `order` with the rows from `first` up to `end`, each after its upwind neighbours among
 * them. Cycles, as in counter-current flow, are broken arbitrarily. */
void mf_order_downstream(const mf_sparsified *sparsified, mf_index first, mf_index end,
                         mf_index *order);

#endif
