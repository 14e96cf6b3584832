/* Builds Y from the result of a phase split. Only the scalar kernels have this. */
#ifndef MF_PLACEMENT_H
#define MF_PLACEMENT_H

#include "flashservice/backends/persistent/equations.h"
#include "flashservice/cubic/split.h"

/* Sets the cell's Y and its roots of the cubic, at the conditions in cell->at. Each present phase
 * takes the slot of its label. An absent phase gets the composition of `trial`, the lowest minimum
 * of the tangent-plane distance, and a second one that of the next lowest. Without such a minimum
 * it duplicates another phase (the trivial solution). */
void mf_place_phases(mf_cells *cell, const mf_split *split, const mf_trial_phase *trial)
    MF_KERNEL(mf_place_phases);

#endif
