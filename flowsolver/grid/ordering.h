#ifndef MF_ORDERING_H
#define MF_ORDERING_H

#include "flowsolver/base/adjacency.h"

/* Fills `order` with a graph's nodes in reverse Cuthill-McKee order, which keeps neighbours close:
 * good for the cache and for incomplete factorisations. Negative items of `graph` are ignored.
 * Returns the number of pieces that are not connected to each other. */
mf_index mf_order_by_bandwidth(const mf_adjacency *graph, mf_index count, mf_index *order);

#endif
