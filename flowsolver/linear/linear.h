/* Linear solvers for a block matrix, through PETSc. */
#ifndef MF_LINEAR_H
#define MF_LINEAR_H

#include "flowsolver/linear/matrix.h"

typedef enum { MF_LINEAR_CPR, MF_LINEAR_DIRECT } mf_linear_method;

typedef struct mf_linear_solver mf_linear_solver;

/* Once in a process, around all use of solvers. */
bool mf_linear_start(mf_error *error);
void mf_linear_finish(void);

/* One equation for each cell, in one of its unknowns, that multigrid can solve. */
typedef struct {
    int unknown;
    const double *weights; /* for each scaled row: they mix a cell's rows into its equation */
    const double *gains;   /* for each cell and ghost, the unknown's share of the scalar; or NULL */
} mf_scalar_equation;

enum { MF_STAGES = 2 };

/* Vectors have an entry for each scalar row of this rank. */
typedef struct {
    const double *row_sizes;  /* what each row of the matrix is to be divided by */
    const double *right_side; /* so divided */
    double reduction;         /* of the residual, from that of x = 0 */
    int iteration_limit, restart;
    /* For CPR. Its sparsity and aggregates stay as they were last chosen, unless it starts afresh,
     * which it must do when the number of stages changes. */
    mf_scalar_equation stages[MF_STAGES];
    int n_stages;
    bool afresh;
    bool directly; /* by a factorisation, in place of CPR */
} mf_linear_problem;

/* Gives the matrix its blocks, which go with the solver. Its pattern and the mesh must outlive it.
 * All ranks call these together. */
mf_linear_solver *mf_linear_new(mf_matrix *matrix, const mf_grid *grid, mf_linear_method method,
                                mf_error *error);
void mf_linear_free(mf_linear_solver *solver);

/* Whether the solver heeds a problem's stages. PETSc's option -pc_type replaces them. */
bool mf_linear_has_stages(const mf_linear_solver *solver);

/* Solves with the matrix as it now stands, and fills `x` for the ghosts too. CPR uses up the
 * matrix's blocks. Missing the reduction is MF_FAILED. A direct solve counts as one iteration. */
bool mf_linear_solve(mf_linear_solver *solver, const mf_linear_problem *problem, double *x,
                     int *iterations, mf_error *error);

#endif
