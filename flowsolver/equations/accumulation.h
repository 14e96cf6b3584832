/* What each cell holds of each component [mol] and of energy [J], and its rate of change. */
#ifndef MF_ACCUMULATION_H
#define MF_ACCUMULATION_H

#include "flowsolver/equations/balances.h"

/* Arrays have n_x entries for each owned cell. */
typedef struct {
    double *now; /* as last assembled */
    double *old; /* at the start of the step */
} mf_accumulation;

void mf_accumulation_init(mf_accumulation *term, const mf_model *model, const mf_state *state);
void mf_accumulation_free(mf_accumulation *term);

/* Sets `now` from the state, without an assembly. */
void mf_accumulation_update(mf_accumulation *term, const mf_model *model, const mf_state *state);

/* Sets the cell's `now`, and adds (now - old) / dt. */
void mf_add_accumulation(const mf_accumulation *term, const mf_state *state, mf_balances *row,
                         double dt);

/* The derivatives of what a cell holds by its X, as a block of the Jacobian has them. */
void mf_accumulation_block(const mf_model *model, const mf_state *state, mf_index cell,
                           double *block);

#endif
