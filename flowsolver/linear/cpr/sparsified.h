/* The sparsified matrix that the preconditioner is built on. It keeps the two-point stencil, and of
 * the other blocks (from MPFA and wells) those whose pressure coupling exceeds a drop tolerance. */
#ifndef MF_SPARSIFIED_H
#define MF_SPARSIFIED_H

#include "flowsolver/linear/cpr/single_precision.h"
#include "flowsolver/linear/sparsity.h"

typedef struct {
    const mf_single_matrix *single;
    int block_size;
    mf_sparsity sparsity;
    mf_index *source; /* for each entry, its place in the single-precision matrix */
} mf_sparsified;

/* Chooses the entries from the matrix's current values. */
mf_sparsified mf_sparsified_new(const mf_single_matrix *single, const mf_grid *grid);
void mf_sparsified_free(mf_sparsified *sparsified);

static inline const float *mf_sparsified_block(const mf_sparsified *sparsified, mf_index entry,
                                               int n)
{
    return mf_single_block(sparsified->single, sparsified->source[entry], n);
}

#endif
