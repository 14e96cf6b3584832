/* The matrix in PETSc's own form, for a direct solve or a preconditioner that the user chooses. */
#ifndef MF_ASSEMBLED_H
#define MF_ASSEMBLED_H

#include <petscksp.h>

#include "flowsolver/linear/matrix.h"

/* Gives `krylov` an operator with the matrix's pattern. With `direct` it becomes an LU
 * factorisation by MUMPS. */
PetscErrorCode mf_assembled_attach(KSP krylov, const mf_matrix *matrix, const mf_grid *grid,
                                   bool direct);

/* Copies the current values, dividing each scalar row by its entry of `row_sizes`. */
PetscErrorCode mf_assembled_copy(KSP krylov, const mf_matrix *matrix, const mf_grid *grid,
                                 const double *row_sizes);

#endif
