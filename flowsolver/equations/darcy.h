#ifndef MF_DARCY_H
#define MF_DARCY_H

#include "flowsolver/equations/potentials.h"

/* Adds what the phases carry out of the cell. The potentials must be up to date. */
void mf_add_darcy_flow(const mf_potentials *potentials, const mf_state *state, mf_balances *row);

#endif
