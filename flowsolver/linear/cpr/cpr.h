/* The operator and the CPR preconditioner, as PETSc shells for the Krylov method. */
#ifndef MF_CPR_H
#define MF_CPR_H

#include <petscksp.h>

#include "flowsolver/base/halo.h"
#include "flowsolver/linear/linear.h"

typedef struct mf_cpr mf_cpr;

/* Gives `krylov` its operator and preconditioner. The caller frees `*cpr` after it, whether or not
 * this succeeds. */
PetscErrorCode mf_cpr_attach(KSP krylov, const mf_matrix *matrix, const mf_grid *grid,
                             const mf_halo *halo, mf_cpr **cpr);
void mf_cpr_free(mf_cpr *cpr);

/* Sets up for the matrix's current values. `problem` must outlive the solve. */
void mf_cpr_set_up(mf_cpr *cpr, const mf_linear_problem *problem);

/* After the setup: whether the multigrid has a more stable cycle to turn to. The turn lasts until
 * the next setup afresh. */
bool mf_cpr_can_stabilise(const mf_cpr *cpr);
void mf_cpr_stabilise(mf_cpr *cpr);

#endif
