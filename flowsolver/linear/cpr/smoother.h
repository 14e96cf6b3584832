/* An incomplete block factorisation of the narrow matrix, within each rank. */
#ifndef MF_SMOOTHER_H
#define MF_SMOOTHER_H

#include "flowsolver/linear/cpr/narrow.h"

/* Its rows are the narrow matrix's in another order. */
typedef struct {
    const mf_narrow *narrow;
    int n_parts;     /* runs of rows that are factorised apart, for threads */
    mf_index *order; /* for each row, the narrow matrix's */
    mf_sparsity sparsity;
    mf_index *source; /* for each entry, its place in the compact matrix */
    float *inverses;  /* of the pivot blocks */
    float *blocks;    /* of the entries, each times its row's inverse */
    double *work;
} mf_smoother;

/* Chooses the order by the matrix's values as they stand. */
mf_smoother mf_smoother_new(const mf_narrow *narrow);
void mf_smoother_free(mf_smoother *smoother);

void mf_smoother_factor(mf_smoother *smoother);
/* Adds the correction for a `residual` to `x`. */
void mf_smoother_apply(const mf_smoother *smoother, const double *residual, double *x);

#endif
