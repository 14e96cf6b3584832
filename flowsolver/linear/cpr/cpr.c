/* Constrained pressure residual (Wallis, 1983), with heat in the first stage beside the pressure
 * (CPTR; Roy, Jonsthovel, Lemon and Wathen, 2020). Multigrid finds a correction u of p and h, and
 * block ILU then acts on the residual that remains:
 *
 *     x = P u + ILU(A)^-1 (r - A P u).
 */
#include "flowsolver/linear/cpr/cpr.h"

#include <string.h>

#include "flowsolver/linear/cpr/coupled_stage.h"
#include "flowsolver/linear/cpr/smoother.h"
#include "protocol/base/memory.h"

struct mf_cpr {
    const mf_grid *grid;
    size_t size; /* of this rank's vectors */
    const mf_halo *halo;
    mf_single_matrix single;
    mf_sparsified sparsified;
    mf_smoother smoother;
    mf_coupled_stage stage;
    double *work; /* a vector with room for the ghosts, if there are other ranks */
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
    mf_smoother_apply(&cpr->smoother, r, mf_coupled_stage_solve(&cpr->stage, r), x);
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
                     .work = halo ? mf_alloc((size_t)grid->n_cells * n, sizeof(double)) : NULL};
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
    mf_coupled_stage_clear(&cpr->stage);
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
    mf_coupled_stage_set_up(&cpr->stage, &cpr->sparsified, problem->row_sizes,
                            cpr->grid->ghost_number);
}

bool mf_cpr_can_stabilise(const mf_cpr *cpr)
{
    /* The finest level and the last are not cycled. */
    return !cpr->stage.hierarchy->is_shallow &&
           cpr->stage.hierarchy->n_levels - 2 > MF_SHALLOW_LEVELS;
}

void mf_cpr_stabilise(mf_cpr *cpr)
{
    cpr->stage.hierarchy->is_shallow = true;
}
