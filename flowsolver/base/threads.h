/* The threads of one rank. Loops that they share write disjoint entries and sum in a fixed order,
 * so their number changes no bit of the results. */
#ifndef MF_THREADS_H
#define MF_THREADS_H

#include "flowsolver/base/adjacency.h"

/* Sets the number of threads for all later loops: OMP_NUM_THREADS if that is set, and else this
 * rank's share of the usable cores, as far as its `n_cells` keep them busy. All ranks must call. */
void mf_threads_choose(mf_index n_cells);

#endif
