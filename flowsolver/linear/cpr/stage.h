/* A stage of the preconditioner that corrects one unknown of every cell by multigrid. */
#ifndef MF_STAGE_H
#define MF_STAGE_H

#include "flowsolver/linear/amg/hierarchy.h"
#include "flowsolver/linear/cpr/sparsified.h"
#include "flowsolver/linear/linear.h"

/* Zeroed is empty. */
typedef struct {
    const mf_sparsified *sparsified;
    const mf_scalar_equation *equation;
    mf_scalar_matrix matrix; /* W' A P; it borrows the sparsified pattern */
    /* A P: one column of each diagonal block, and of each off-diagonal one. */
    double *own_column;
    float *columns;
    mf_hierarchy *hierarchy;
} mf_stage;

/* Forms W' A P from the current values. The stage borrows the matrix and the equation until it is
 * cleared or filled again. */
void mf_stage_fill(mf_stage *stage, const mf_sparsified *sparsified,
                   const mf_scalar_equation *equation);
/* Sets up the multigrid, after mf_stage_fill. The first call chooses the aggregates, which stay
 * until the stage is cleared. */
void mf_stage_coarsen(mf_stage *stage, const mf_index *ghost_numbers);
void mf_stage_clear(mf_stage *stage);

/* Finds the stage's correction for a residual. */
void mf_stage_solve(const mf_stage *stage, const double *residual);
/* Sets `x` to the sum of all the stages' corrections, and `rest` to residual - A x. */
void mf_stages_correct(const mf_stage *stages, int count, const double *residual, double *x,
                       double *rest);

#endif
