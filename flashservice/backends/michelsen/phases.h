/* Which phases a cell has: the stability test, and the changes of variables. All of these leave
 * the cell evaluated. */
#ifndef MF_MICHELSEN_PHASES_H
#define MF_MICHELSEN_PHASES_H

#include "flashservice/backends/michelsen/equations.h"
#include "flashservice/cubic/split.h"

/* One phase at the cell's T: MF_LIQUID or MF_GAS. */
void mf_michelsen_keep_one(mf_michelsen_cell *cell, int name) MF_KERNEL(mf_michelsen_keep_one);

/* The phases of a split at the cell's T. */
void mf_michelsen_adopt(mf_michelsen_cell *cell, const mf_split *split)
    MF_KERNEL(mf_michelsen_adopt);

/* A trace of `rival` beside the lone phase. */
void mf_michelsen_admit(mf_michelsen_cell *cell, const mf_rival *rival)
    MF_KERNEL(mf_michelsen_admit);

/* Liquid and vapour, with the K of the two roots that the overall composition has. */
void mf_michelsen_boil(mf_michelsen_cell *cell, double y_gas) MF_KERNEL(mf_michelsen_boil);

/* Names the phases by their densities. False if two are the same, or one is inside its spinodal. */
bool mf_michelsen_name_phases(mf_michelsen_cell *cell) MF_KERNEL(mf_michelsen_name_phases);

/* Whether no further phase would form; if one would, it is `rival`. Every trial phase is tried if
 * `thorough`, and else those that the state calls for. */
bool mf_michelsen_is_stable(mf_michelsen_cell *cell, bool thorough, mf_rival *rival)
    MF_KERNEL(mf_michelsen_is_stable);

#endif
