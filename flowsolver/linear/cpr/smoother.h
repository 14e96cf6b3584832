/* The preconditioner's second stage: a block ILU of the sparsified matrix, within each rank. */
#ifndef MF_SMOOTHER_H
#define MF_SMOOTHER_H

#include "flowsolver/linear/amg/coupled_matrix.h"
#include "flowsolver/linear/cpr/ordering.h"

/* Its rows are the sparsified matrix's, reordered. */
typedef struct {
    const mf_sparsified *sparsified;
    mf_ilu_ordering ordering;
    /* Its columns are cells: in each row those of earlier rows, those of later ones, and ghosts. */
    mf_sparsity sparsity;
    mf_index *source; /* for each entry, its place in the single-precision matrix */
    float *inverses;  /* of the pivot blocks, each followed by its product with the row sums */
    float *blocks;    /* of the entries, each times its row's inverse */
} mf_smoother;

/* Chooses the ordering from the matrix's current values. */
mf_smoother mf_smoother_new(const mf_sparsified *sparsified);
void mf_smoother_free(mf_smoother *smoother);

void mf_smoother_factor(mf_smoother *smoother);
/* Sets `x` to one smoothing step on A x = `b`, from the p and h of `guess`, which has the ghosts'
 * too, and 0 for the other unknowns. */
void mf_smoother_apply(const mf_smoother *smoother, const double *b, const mf_pair *guess,
                       double *x);

#endif
