/* The entries that the preconditioner is built on: those of the cells across a row's faces, and of
 * the others those that matter. */
#ifndef MF_NARROW_H
#define MF_NARROW_H

#include "flowsolver/linear/cpr/compact.h"
#include "flowsolver/linear/sparsity.h"

typedef struct {
    const mf_compact *compact;
    int block_size;
    mf_sparsity sparsity;
    mf_index *source; /* for each entry, its place in the compact matrix */
} mf_narrow;

/* Chooses the entries by the compact matrix's values as they stand. */
mf_narrow mf_narrow_new(const mf_compact *compact, const mf_grid *grid);
void mf_narrow_free(mf_narrow *narrow);

static inline const float *mf_narrow_block(const mf_narrow *narrow, mf_index entry, int n)
{
    return mf_compact_block(narrow->compact, narrow->source[entry], n);
}

#endif
