/* Damps the whole of an update that turns back on the last one. */
#ifndef MF_RELAXATION_H
#define MF_RELAXATION_H

#include "flowsolver/state/state.h"

typedef struct {
    double *last;  /* the last update before its damping, scaled; n_x for each cell */
    double factor; /* that it was damped by */
} mf_relaxation;

void mf_relaxation_init(mf_relaxation *relaxation, const mf_state *state);
void mf_relaxation_free(mf_relaxation *relaxation);

/* `iteration` counts from 0 in each attempt at a time step. Returns whether it has changed `dX`.
 * All ranks call this together. */
bool mf_relax_update(mf_relaxation *relaxation, double *dX, const mf_state *state,
                     const mf_grid *grid, int iteration);

#endif
