/* A stage of the preconditioner that corrects one unknown of every cell by multigrid. */
#ifndef MF_STAGE_H
#define MF_STAGE_H

#include "flowsolver/linear/amg/hierarchy.h"
#include "flowsolver/linear/cpr/narrow.h"
#include "flowsolver/linear/linear.h"

/* Zeroed is empty. */
typedef struct {
    const mf_narrow *narrow;
    const mf_scalar_equation *equation;
    mf_scalar_matrix matrix; /* it borrows the narrow sparsity */
    /* A P: a block's column for each row, and for each entry. */
    double *own_column;
    float *columns;
    mf_hierarchy *hierarchy;
} mf_stage;

/* Takes the matrix as it stands. The stage borrows both until it is cleared or filled again. */
void mf_stage_fill(mf_stage *stage, const mf_narrow *narrow, const mf_scalar_equation *equation);
/* Then this. The first time it chooses the aggregates, which stay until the stage is cleared. */
void mf_stage_coarsen(mf_stage *stage, const mf_index *ghost_numbers);
void mf_stage_clear(mf_stage *stage);

/* Finds the stage's correction for a residual. */
void mf_stage_solve(const mf_stage *stage, const double *residual);
/* Sets `x` to the sum of all the stages' corrections, and `rest` to what they leave of the
 * residual. */
void mf_stages_correct(const mf_stage *stages, int count, const double *residual, double *x,
                       double *rest);

#endif
