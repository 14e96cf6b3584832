/* Chopping: shortens each cell's Newton update by itself, to what its linearisation can be trusted
 * for. */
#ifndef MF_CHOP_H
#define MF_CHOP_H

#include "flowsolver/solver/newton/safeguards.h"
#include "flowsolver/solver/newton/update.h"

/* Of one cell, within one attempt at a time step. */
typedef struct {
    /* Its last update, and the trust region of the next. */
    double ds[MF_MAX_PHASES], dh, dz;
    double trusted_ds, trusted_dh, trusted_dz;
    unsigned char leading;    /* the entry of X that dz is of: the fraction that moved most */
    unsigned char phases;     /* that it had before its last update */
    unsigned char all_phases; /* that it has ever had */
    bool has_gained_phase;
} mf_cell_past;

/* `dX` is laid out as the state's X. `iteration` counts from 0 in each attempt at a time step. Adds
 * to `counts` the owned cells in which each safeguard has acted. */
void mf_chop_update(mf_cell_past *pasts, double *dX, const mf_state *state, const mf_model *model,
                    int iteration, mf_safeguard_set safeguards, int64_t counts[MF_SAFEGUARDS]);

#endif
