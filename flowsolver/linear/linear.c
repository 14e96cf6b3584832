#include "flowsolver/linear/linear.h"

#include <math.h>
#include <petscksp.h>
#ifdef __SANITIZE_ADDRESS__
#include <dlfcn.h>
#include <sanitizer/lsan_interface.h>
#endif

#include "flowsolver/linear/assembled.h"
#include "flowsolver/linear/cpr/cpr.h"
#include "protocol/base/memory.h"

_Static_assert(sizeof(PetscInt) == sizeof(mf_index), "PETSc shares the matrix's index arrays");

enum { ITERATIONS_PER_DIGIT = 20, LEAST_DIGITS = 3, PETSC_PRECONDITIONER_LIMIT = 200 };
/* Newton's method still converges on updates as inexact as this. */
static const double useful_reduction = 0.1;

struct mf_linear_solver {
    mf_matrix *matrix;
    const mf_grid *grid;
    mf_halo *halo;
    Vec right_side, x; /* they borrow the caller's arrays for one solve */
    KSP krylov;
    mf_cpr *cpr; /* NULL if PETSc has the matrix */
};

static bool succeeded(PetscErrorCode code, mf_error *error)
{
    const char *kind = NULL;
    char *detail = NULL;
    if (code != 0)
        PetscErrorMessage(code, &kind, &detail);
    return code == 0 || mf_fail(error, MF_FAILED, "PETSc failed: %s; %s", kind ? kind : "?",
                                detail ? detail : "");
}

#ifdef __SANITIZE_ADDRESS__
/* With several ranks MPI's own threads leak, in modules that it unloads before the leak check.
 * This keeps them loaded, so that the checker sees what they hold. */
int dlclose(void *handle)
{
    (void)handle;
    return 0;
}
#endif

/* MPI's modules do not free what they hold, so leak checking is off while MPI starts and stops. */
static PetscErrorCode with_leaks_excused(PetscErrorCode (*call)(void))
{
#ifdef __SANITIZE_ADDRESS__
    __lsan_disable();
    PetscErrorCode code = call();
    __lsan_enable();
    return code;
#else
    return call();
#endif
}

bool mf_linear_start(mf_error *error)
{
    /* A stray .petscrc must not change a run. */
    return succeeded(PetscOptionsSetValue(NULL, "-skip_petscrc", NULL), error) &&
           succeeded(PetscOptionsSetValue(NULL, "-no_signal_handler", NULL), error) &&
           succeeded(with_leaks_excused(PetscInitializeNoArguments), error) &&
           succeeded(PetscPushErrorHandler(PetscReturnErrorHandler, NULL), error);
}

void mf_linear_finish(void)
{
    with_leaks_excused(PetscFinalize);
}

static PetscErrorCode set_up(mf_linear_solver *solver, mf_linear_method method)
{
    const mf_matrix *matrix = solver->matrix;
    PetscInt block = matrix->block_size, size = block * matrix->n_rows;
    PetscBool chosen = PETSC_FALSE;
    PetscCall(VecCreateMPIWithArray(PETSC_COMM_WORLD, block, size, PETSC_DECIDE, NULL,
                                    &solver->right_side));
    PetscCall(VecCreateMPIWithArray(PETSC_COMM_WORLD, block, size, PETSC_DECIDE, NULL, &solver->x));
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &solver->krylov));
    PetscCall(KSPSetType(solver->krylov, KSPFGMRES));
    /* A few unstable cells give the preconditioned matrix huge eigenvalues, and classical
     * Gram-Schmidt then loses orthogonality and stalls. */
    PetscCall(
        KSPGMRESSetOrthogonalization(solver->krylov, KSPGMRESModifiedGramSchmidtOrthogonalization));
    PetscCall(PetscOptionsHasName(NULL, NULL, "-pc_type", &chosen));
    bool direct = method == MF_LINEAR_DIRECT;
    if (direct || chosen)
        PetscCall(mf_assembled_attach(solver->krylov, matrix, solver->grid, direct && !chosen));
    else
        PetscCall(mf_cpr_attach(solver->krylov, matrix, solver->grid, solver->halo, &solver->cpr));
    return KSPSetFromOptions(solver->krylov);
}

mf_linear_solver *mf_linear_new(mf_matrix *matrix, const mf_grid *grid, mf_linear_method method,
                                mf_error *error)
{
    int n = matrix->block_size;
    mf_linear_solver *solver = mf_alloc(1, sizeof *solver);
    matrix->blocks =
        mf_alloc((size_t)matrix->columns.start[matrix->n_rows] * n * n, sizeof(double));
    solver->matrix = matrix;
    solver->grid = grid;
    solver->halo = mf_halo_new(grid->n_owned, grid->n_cells - grid->n_owned, grid->ghost_number, n);
    if (succeeded(set_up(solver, method), error))
        return solver;
    mf_linear_free(solver);
    return NULL;
}

void mf_linear_free(mf_linear_solver *solver)
{
    if (!solver)
        return;
    KSPDestroy(&solver->krylov);
    mf_cpr_free(solver->cpr);
    VecDestroy(&solver->right_side);
    VecDestroy(&solver->x);
    mf_halo_free(solver->halo);
    free(solver->matrix->blocks);
    free(solver);
}

static PetscInt iteration_limit(const mf_linear_solver *solver, double reduction)
{
    double digits = fmax(-log10(reduction), LEAST_DIGITS);
    return solver->cpr ? (PetscInt)lround(ITERATIONS_PER_DIGIT * digits)
                       : PETSC_PRECONDITIONER_LIMIT;
}

static PetscErrorCode accept_if_useful(const mf_linear_solver *solver, KSPConvergedReason *reason)
{
    PetscReal first = 0, last = 0;
    PetscCall(VecNorm(solver->right_side, NORM_2, &first));
    PetscCall(KSPGetResidualNorm(solver->krylov, &last));
    if (last <= useful_reduction * first)
        *reason = KSP_CONVERGED_ITS;
    return 0;
}

/* From x = 0. Adds to `iterations`. */
static PetscErrorCode iterate(const mf_linear_solver *solver, double reduction, PetscInt limit,
                              int *iterations, KSPConvergedReason *reason)
{
    PetscInt count = 0;
    PetscCall(KSPSetTolerances(solver->krylov, reduction, 0, PETSC_DEFAULT, limit));
    PetscCall(KSPSolve(solver->krylov, solver->right_side, solver->x));
    PetscCall(KSPGetIterationNumber(solver->krylov, &count));
    *iterations += count;
    return KSPGetConvergedReason(solver->krylov, reason);
}

static PetscErrorCode solve(mf_linear_solver *solver, const mf_linear_problem *problem,
                            int *iterations, KSPConvergedReason *reason)
{
    PetscInt limit = iteration_limit(solver, problem->reduction);
    if (solver->cpr)
        mf_cpr_set_up(solver->cpr, problem);
    else
        PetscCall(
            mf_assembled_copy(solver->krylov, solver->matrix, solver->grid, problem->row_sizes));
    PetscCall(PetscOptionsGetInt(NULL, NULL, "-ksp_max_it", &limit, NULL));
    if (solver->cpr && mf_cpr_can_stabilise(solver->cpr)) {
        PetscCall(iterate(solver, problem->reduction, (limit + 1) / 2, iterations, reason));
        if (*reason > 0)
            return 0;
        mf_cpr_stabilise(solver->cpr);
    }
    PetscCall(iterate(solver, problem->reduction, limit, iterations, reason));
    return *reason == KSP_DIVERGED_ITS ? accept_if_useful(solver, reason) : 0;
}

bool mf_linear_solve(mf_linear_solver *solver, const mf_linear_problem *problem, double *x,
                     int *iterations, mf_error *error)
{
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    *iterations = 0;
    bool ok = succeeded(VecPlaceArray(solver->right_side, problem->right_side), error) &&
              succeeded(VecPlaceArray(solver->x, x), error) &&
              succeeded(solve(solver, problem, iterations, &reason), error);
    ok = succeeded(VecResetArray(solver->right_side), error) && ok;
    ok = succeeded(VecResetArray(solver->x), error) && ok;
    if (ok)
        mf_halo_fill(solver->halo, x);
    return ok && (reason > 0 || mf_fail(error, MF_FAILED, "the linear solver failed (%s)",
                                        KSPConvergedReasons[reason]));
}
