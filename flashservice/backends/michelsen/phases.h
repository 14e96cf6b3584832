/* Phase appearance and disappearance: the stability test, and variable switching. All of these
 * leave the cell evaluated. */
#ifndef MF_MICHELSEN_PHASES_H
#define MF_MICHELSEN_PHASES_H

#include "flashservice/backends/michelsen/equations.h"
#include "flashservice/cubic/split.h"

/* One phase at the cell's T: MF_LIQUID or MF_GAS. */
void mf_michelsen_keep_one(mf_michelsen_cell *cell, int name) MF_KERNEL(mf_michelsen_keep_one);

/* The phases of a split at the cell's T. */
void mf_michelsen_adopt(mf_michelsen_cell *cell, const mf_split *split)
    MF_KERNEL(mf_michelsen_adopt);

/* Adds the trial phase, in zero amount, to a single-phase cell. */
void mf_michelsen_admit(mf_michelsen_cell *cell, const mf_trial_phase *trial)
    MF_KERNEL(mf_michelsen_admit);

/* Liquid and vapour, with the K of the two roots that the overall composition has. */
void mf_michelsen_boil(mf_michelsen_cell *cell, double y_gas) MF_KERNEL(mf_michelsen_boil);

/* Labels the phases by density. False if two are identical, or one is inside its spinodal. */
bool mf_michelsen_name_phases(mf_michelsen_cell *cell) MF_KERNEL(mf_michelsen_name_phases);

/* The tangent-plane test. If it fails, `trial` is the phase that would form. It starts from every
 * initial guess if `thorough`, or where a third phase or a spinodal is near. */
bool mf_michelsen_is_stable(mf_michelsen_cell *cell, bool thorough, mf_trial_phase *trial)
    MF_KERNEL(mf_michelsen_is_stable);

#endif
