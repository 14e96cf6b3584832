#include "flowsolver/linear/assembled.h"

#include "protocol/base/memory.h"
#include "protocol/flash/fluid_info.h"

enum { MUMPS_ORDERING = 7, MUMPS_MINIMUM_FILL = 2, MUMPS_SPARE_MEMORY = 14 };
enum { MUMPS_MATCHING = 6, MUMPS_NO_MATCHING = 0, MUMPS_SCALING = 8, MUMPS_SCALE_EACH_MATRIX = 7 };

static PetscErrorCode choose_direct(KSP krylov)
{
    PC factor = NULL;
    Mat mumps = NULL;
    PetscCall(KSPSetType(krylov, KSPPREONLY));
    PetscCall(KSPGetPC(krylov, &factor));
    PetscCall(PCSetType(factor, PCLU));
    PetscCall(PCFactorSetMatSolverType(factor, MATSOLVERMUMPS));
    PetscCall(PCFactorSetUpMatSolverType(factor));
    PetscCall(PCFactorGetMatrix(factor, &mumps));
    /* The default ordering, Scotch's, differs from run to run. */
    PetscCall(MatMumpsSetIcntl(mumps, MUMPS_ORDERING, MUMPS_MINIMUM_FILL));
    /* Otherwise the analysis keeps a permutation and a scaling from the first matrix's values, and
     * a resumed run has another first matrix. */
    PetscCall(MatMumpsSetIcntl(mumps, MUMPS_MATCHING, MUMPS_NO_MATCHING));
    PetscCall(MatMumpsSetIcntl(mumps, MUMPS_SCALING, MUMPS_SCALE_EACH_MATRIX));
    PetscCall(MatMumpsSetIcntl(mumps, MUMPS_SPARE_MEMORY, 200));
    return 0;
}

static PetscInt number_of(const mf_grid *grid, mf_index cell)
{
    return cell < grid->n_owned ? grid->first_number + cell
                                : grid->ghost_number[cell - grid->n_owned];
}

static PetscErrorCode preallocate(Mat copy, const mf_matrix *matrix)
{
    PetscInt *own = mf_alloc(2 * (size_t)matrix->n_rows, sizeof *own),
             *other = own + matrix->n_rows;
    for (mf_index row = 0; row < matrix->n_rows; row++)
        for (mf_index k = matrix->columns.start[row]; k < matrix->columns.start[row + 1]; k++)
            (matrix->columns.item[k] < matrix->n_rows ? own : other)[row]++;
    PetscErrorCode code = MatXAIJSetPreallocation(copy, matrix->block_size, own, other, NULL, NULL);
    free(own);
    return code;
}

PetscErrorCode mf_assembled_attach(KSP krylov, const mf_matrix *matrix, const mf_grid *grid,
                                   bool direct)
{
    Mat copy = NULL;
    PetscInt size = matrix->block_size * grid->n_owned;
    PetscCall(MatCreate(PETSC_COMM_WORLD, &copy));
    PetscCall(MatSetSizes(copy, size, size, PETSC_DECIDE, PETSC_DECIDE));
    PetscCall(MatSetType(copy, MATBAIJ));
    PetscCall(MatSetFromOptions(copy));
    PetscCall(preallocate(copy, matrix));
    PetscCall(MatSetOption(copy, MAT_ROW_ORIENTED, PETSC_FALSE));
    PetscCall(KSPSetOperators(krylov, copy, copy));
    PetscCall(MatDestroy(&copy));
    return direct ? choose_direct(krylov) : 0;
}

PetscErrorCode mf_assembled_copy(KSP krylov, const mf_matrix *matrix, const mf_grid *grid,
                                 const double *row_sizes)
{
    Mat copy = NULL;
    int n = matrix->block_size;
    double scaled[MF_MAX_X * MF_MAX_X];
    PetscCall(KSPGetOperators(krylov, &copy, NULL));
    for (mf_index row = 0; row < matrix->n_rows; row++)
        for (mf_index k = matrix->columns.start[row]; k < matrix->columns.start[row + 1]; k++) {
            PetscInt i = number_of(grid, row), j = number_of(grid, matrix->columns.item[k]);
            for (int e = 0; e < n * n; e++)
                scaled[e] = mf_block(matrix, k)[e] / row_sizes[(size_t)row * n + e % n];
            PetscCall(MatSetValuesBlocked(copy, 1, &i, 1, &j, scaled, INSERT_VALUES));
        }
    PetscCall(MatAssemblyBegin(copy, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(copy, MAT_FINAL_ASSEMBLY);
}
