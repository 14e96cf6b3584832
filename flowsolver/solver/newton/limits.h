/* Shortens each cell's Newton step by itself, to what its linearisation can be trusted for. */
#ifndef MF_LIMITS_H
#define MF_LIMITS_H

#include "flowsolver/solver/newton/update.h"

/* Of one cell, within one attempt at a time step. */
typedef struct {
    /* Its last step, and how long the next may be. */
    double ds[MF_MAX_PHASES], dh, dz;
    double trusted_ds, trusted_dh, trusted_dz;
    unsigned char leading;    /* the entry of X that dz is of: the fraction that moved most */
    unsigned char phases;     /* that it had before its last step */
    unsigned char all_phases; /* that it has ever had */
    bool has_gained_phase;
} mf_cell_past;

/* `dX` is laid out as the state's X. `iteration` counts from 0 in each attempt at a time step. */
void mf_limit_step(mf_cell_past *pasts, double *dX, const mf_state *state,
                   const mf_fluid_info *fluid, int iteration);

#endif
