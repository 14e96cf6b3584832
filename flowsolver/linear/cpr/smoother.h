/* CPR's second stage: a block ILU of the sparsified matrix, within each rank. */
#ifndef MF_SMOOTHER_H
#define MF_SMOOTHER_H

#include "flowsolver/linear/cpr/sparsified.h"

/* Its rows are the sparsified matrix's, reordered. */
typedef struct {
    const mf_sparsified *sparsified;
    int n_parts;     /* ranges of rows that are factorised separately, for threads */
    mf_index *order; /* for each row, that of the sparsified matrix */
    mf_sparsity sparsity;
    mf_index *source; /* for each entry, its place in the single-precision matrix */
    float *inverses;  /* of the pivot blocks */
    float *blocks;    /* of the entries, each times its row's inverse */
    double *work;
} mf_smoother;

/* Chooses the ordering from the matrix's current values. */
mf_smoother mf_smoother_new(const mf_sparsified *sparsified);
void mf_smoother_free(mf_smoother *smoother);

void mf_smoother_factor(mf_smoother *smoother);
/* Adds the correction for a `residual` to `x`. */
void mf_smoother_apply(const mf_smoother *smoother, const double *residual, double *x);

#endif
