/* The preconditioner's first stage, which corrects every cell's p and h by multigrid. */
#ifndef MF_COUPLED_STAGE_H
#define MF_COUPLED_STAGE_H

#include "flowsolver/linear/amg/hierarchy.h"
#include "flowsolver/linear/cpr/sparsified.h"

/* Zeroed is empty. */
typedef struct {
    const mf_sparsified *sparsified;
    const double *row_sizes;
    double *enthalpies; /* for each row, that which R takes out of its energy balance [J/mol] */
    mf_coupled_matrix matrix; /* R A P; it borrows the sparsified pattern */
    mf_hierarchy *hierarchy;
} mf_coupled_stage;

/* Sets up for the current values, whose rows were divided by `row_sizes`. The stage borrows both
 * arguments. The first call chooses the aggregates, which stay until the stage is cleared. */
void mf_coupled_stage_set_up(mf_coupled_stage *stage, const mf_sparsified *sparsified,
                             const double *row_sizes, const mf_index *ghost_numbers);
void mf_coupled_stage_clear(mf_coupled_stage *stage);

/* Returns the correction of p and h for a scaled residual, for the ghosts too. It lasts until the
 * next call. */
const mf_pair *mf_coupled_stage_solve(const mf_coupled_stage *stage, const double *residual);

#endif
