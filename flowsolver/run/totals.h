/* What a run has done and cost so far. */
#ifndef MF_TOTALS_H
#define MF_TOTALS_H

#include "flowsolver/run/simulation.h"

mf_work mf_work_so_far(const mf_simulation *run);

/* In the form of summary.json. The caller frees the tree. */
mf_value *mf_totals(const mf_simulation *run);

#endif
