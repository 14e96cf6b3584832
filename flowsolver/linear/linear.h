/* Linear solvers for a block matrix, through PETSc. */
#ifndef MF_LINEAR_H
#define MF_LINEAR_H

#include "flowsolver/linear/matrix.h"

typedef enum { MF_LINEAR_CPR, MF_LINEAR_DIRECT } mf_linear_method;

typedef struct mf_linear_solver mf_linear_solver;

/* Once in a process, around all use of solvers. */
bool mf_linear_start(mf_error *error);
void mf_linear_finish(void);

/* Vectors have an entry for each scalar row of this rank. */
typedef struct {
    const double *row_sizes;  /* row scaling: each row is divided by its entry */
    const double *right_side; /* already scaled */
    double reduction;         /* relative tolerance on the residual's norm */
    /* CPR reuses the sparsified pattern, the ILU ordering and the aggregates of the last solve,
     * unless this is set. */
    bool afresh;
} mf_linear_problem;

/* Allocates the matrix's blocks, which are freed with the solver. The matrix's pattern and the grid
 * must outlive it. All ranks call these together. */
mf_linear_solver *mf_linear_new(mf_matrix *matrix, const mf_grid *grid, mf_linear_method method,
                                mf_error *error);
void mf_linear_free(mf_linear_solver *solver);

/* Solves with the matrix's current values, and fills `x` for the ghosts too. CPR overwrites the
 * matrix's blocks. If the iterations run out, a tenth of the residual may remain; more is
 * MF_FAILED. A direct solve counts as one iteration. */
bool mf_linear_solve(mf_linear_solver *solver, const mf_linear_problem *problem, double *x,
                     int *iterations, mf_error *error);

#endif
