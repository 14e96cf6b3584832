/* The matrix in PETSc's own form, for a direct solve or a preconditioner that the user chooses. */
#ifndef MF_ASSEMBLED_H
#define MF_ASSEMBLED_H

#include <petscksp.h>

#include "flowsolver/linear/matrix.h"

/* Gives `krylov` that operator, and with `direct` makes it a factorisation by MUMPS. */
PetscErrorCode mf_assembled_attach(KSP krylov, const mf_matrix *matrix, const mf_grid *grid,
                                   bool direct);

/* Copies the matrix as it stands, dividing each scalar row by its entry of `row_sizes`. */
PetscErrorCode mf_assembled_copy(KSP krylov, const mf_matrix *matrix, const mf_grid *grid,
                                 const double *row_sizes);

#endif
