#ifndef MF_DOWNSTREAM_H
#define MF_DOWNSTREAM_H

#include "flowsolver/linear/cpr/narrow.h"

/* Fills `order` with the rows from `first` up to `end`, such that each follows those among them
 * that it gets fluid from, as far as no cycle forbids it. */
void mf_order_downstream(const mf_narrow *narrow, mf_index first, mf_index end, mf_index *order);

#endif
