#include "flowsolver/base/halo.h"

#include <petscsf.h>

#include "flowsolver/base/ranks.h"
#include "protocol/base/memory.h"

struct mf_halo {
    PetscSF forest;
    MPI_Datatype item;
    size_t first_ghost; /* among the values */
};

/* With valid arguments these calls fail only if MPI does, and then no rank can tell the others. */
static void abort_on_error(PetscErrorCode code)
{
    if (code != 0)
        MPI_Abort(PETSC_COMM_WORLD, MF_FAILED);
}

mf_halo *mf_halo_new(mf_index n_owned, mf_index n_ghosts, const mf_index *ghost_numbers, int width)
{
    if (mf_rank_count() == 1)
        return NULL;
    mf_halo *halo = mf_alloc(1, sizeof *halo);
    PetscLayout owners = NULL;
    halo->first_ghost = (size_t)n_owned * width;
    MPI_Type_contiguous(width, MPI_DOUBLE, &halo->item);
    MPI_Type_commit(&halo->item);
    abort_on_error(PetscLayoutCreateFromSizes(PETSC_COMM_WORLD, n_owned, PETSC_DECIDE, 1, &owners));
    abort_on_error(PetscSFCreate(PETSC_COMM_WORLD, &halo->forest));
    abort_on_error(PetscSFSetGraphLayout(halo->forest, owners, n_ghosts, NULL, PETSC_COPY_VALUES,
                                         ghost_numbers));
    abort_on_error(PetscSFSetUp(halo->forest));
    PetscLayoutDestroy(&owners);
    return halo;
}

void mf_halo_free(mf_halo *halo)
{
    if (!halo)
        return;
    PetscSFDestroy(&halo->forest);
    MPI_Type_free(&halo->item);
    free(halo);
}

void mf_halo_fill(const mf_halo *halo, double *values)
{
    if (!halo)
        return;
    double *ghosts = values + halo->first_ghost;
    abort_on_error(PetscSFBcastBegin(halo->forest, halo->item, values, ghosts, MPI_REPLACE));
    abort_on_error(PetscSFBcastEnd(halo->forest, halo->item, values, ghosts, MPI_REPLACE));
}
