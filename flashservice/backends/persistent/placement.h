/* From the phases of a split to a Y. Only the scalar kernels have this. */
#ifndef MF_PLACEMENT_H
#define MF_PLACEMENT_H

#include "flashservice/backends/persistent/equations.h"
#include "flashservice/cubic/split.h"

/* Sets the cell's Y and roots at the conditions in cell->at. The present phases go where their
 * names say. An absent one follows the rival, or the next after it; failing that, it copies
 * another. */
void mf_place_phases(mf_cells *cell, const mf_split *split, const mf_rival *rival)
    MF_KERNEL(mf_place_phases);

#endif
