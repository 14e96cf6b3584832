/* Constrained pressure residual (Wallis, 1983), with a stage for each scalar equation that the
 * caller gives. Multigrid solves each for u_k, and block ILU then acts on the remaining residual:
 *
 *     x = sum of P_k u_k + ILU(A)^-1 (r - sum of A P_k u_k).
 *
 * The stages run on a thread each, unless there are several ranks: only one thread may call MPI. */
#include "flowsolver/linear/cpr/cpr.h"

#include <string.h>

#include "flowsolver/linear/cpr/smoother.h"
#include "flowsolver/linear/cpr/stage.h"
#include "protocol/base/memory.h"

struct mf_cpr {
    const mf_grid *grid;
    size_t size; /* of this rank's vectors */
    const mf_halo *halo;
    mf_single_matrix single;
    mf_sparsified sparsified;
    mf_smoother smoother;
    mf_stage stages[MF_STAGES];
    int n_stages;
    double *work; /* a vector with room for the ghosts */
};

static PetscErrorCode multiply(Mat shell, Vec x, Vec product)
{
    mf_cpr *cpr = NULL;
    const double *in = NULL;
    double *out = NULL;
    PetscCall(MatShellGetContext(shell, &cpr));
    PetscCall(VecGetArrayRead(x, &in));
    PetscCall(VecGetArrayWrite(product, &out));
    if (cpr->halo)
        mf_halo_fill(cpr->halo, memcpy(cpr->work, in, cpr->size * sizeof *in));
    mf_single_multiply(&cpr->single, cpr->halo ? cpr->work : in, out);
    PetscCall(VecRestoreArrayWrite(product, &out));
    return VecRestoreArrayRead(x, &in);
}

static PetscErrorCode precondition(PC shell, Vec residual, Vec correction)
{
    mf_cpr *cpr = NULL;
    const double *r = NULL;
    double *x = NULL;
    PetscCall(PCShellGetContext(shell, &cpr));
    PetscCall(VecGetArrayRead(residual, &r));
    PetscCall(VecGetArrayWrite(correction, &x));
#pragma omp parallel for if (!cpr->halo)
    for (int k = 0; k < cpr->n_stages; k++)
        mf_stage_solve(&cpr->stages[k], r);
    mf_stages_correct(cpr->stages, cpr->n_stages, r, x, cpr->work);
    mf_smoother_apply(&cpr->smoother, cpr->work, x);
    PetscCall(VecRestoreArrayWrite(correction, &x));
    return VecRestoreArrayRead(residual, &r);
}

PetscErrorCode mf_cpr_attach(KSP krylov, const mf_matrix *matrix, const mf_grid *grid,
                             const mf_halo *halo, mf_cpr **cpr)
{
    int n = matrix->block_size;
    PetscInt size = n * matrix->n_rows;
    mf_cpr *made = *cpr = mf_alloc(1, sizeof *made);
    *made = (mf_cpr){.grid = grid,
                     .size = (size_t)size,
                     .halo = halo,
                     .single = mf_single_new(matrix),
                     .work = mf_alloc((size_t)grid->n_cells * n, sizeof(double))};
    Mat shell = NULL;
    PC preconditioner = NULL;
    PetscCall(
        MatCreateShell(PETSC_COMM_WORLD, size, size, PETSC_DECIDE, PETSC_DECIDE, made, &shell));
    PetscCall(MatShellSetOperation(shell, MATOP_MULT, (void (*)(void))multiply));
    PetscCall(KSPSetOperators(krylov, shell, shell));
    PetscCall(MatDestroy(&shell));
    PetscCall(KSPGetPC(krylov, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCSHELL));
    PetscCall(PCShellSetContext(preconditioner, made));
    return PCShellSetApply(preconditioner, precondition);
}

static void clear_setup(mf_cpr *cpr)
{
    for (int k = 0; k < MF_STAGES; k++)
        mf_stage_clear(&cpr->stages[k]);
    mf_smoother_free(&cpr->smoother);
    mf_sparsified_free(&cpr->sparsified);
}

void mf_cpr_free(mf_cpr *cpr)
{
    if (!cpr)
        return;
    clear_setup(cpr);
    mf_single_free(&cpr->single);
    free(cpr->work);
    free(cpr);
}

void mf_cpr_set_up(mf_cpr *cpr, const mf_linear_problem *problem)
{
    mf_single_convert(&cpr->single, problem->row_sizes);
    if (problem->afresh) {
        clear_setup(cpr);
        cpr->sparsified = mf_sparsified_new(&cpr->single, cpr->grid);
        cpr->smoother = mf_smoother_new(&cpr->sparsified);
    }
    mf_smoother_factor(&cpr->smoother);
    cpr->n_stages = problem->n_stages;
    for (int k = 0; k < cpr->n_stages; k++)
        mf_stage_fill(&cpr->stages[k], &cpr->sparsified, &problem->stages[k]);
#pragma omp parallel for if (!cpr->halo)
    for (int k = 0; k < cpr->n_stages; k++)
        mf_stage_coarsen(&cpr->stages[k], cpr->grid->ghost_number);
}
