/* One level of the multigrid: a scalar matrix, and how its rows merge into the next level's. */
#ifndef MF_LEVEL_H
#define MF_LEVEL_H

#include <stdbool.h>

#include "flowsolver/linear/sparsity.h"

typedef struct {
    mf_sparsity sparsity;
    double *diagonal, *entries;
} mf_scalar_matrix;

/* Each row and ghost joins an aggregate, which is a row or a ghost of the next level. */
typedef struct {
    mf_index *aggregate; /* -1 for one that smoothing alone deals with */
    mf_index *target;    /* for each entry, the coarse one that it adds to; or one of these: */
} mf_merger;
enum { MF_TO_NOTHING = -1, MF_TO_DIAGONAL = -2 };

/* Sets the owned rows' aggregates to pairs, or now and then triples, along the strongest couplings.
 * Returns their number. With `may_leave_out`, rows that their diagonal dominates join none. */
mf_index mf_pair_rows(const mf_scalar_matrix *matrix, bool may_leave_out, mf_index *aggregate);

/* Lays out the coarse matrix for the merger's aggregates, and fills its targets. */
mf_scalar_matrix mf_lay_out_coarse(const mf_sparsity *fine, mf_merger *merger, mf_index n_rows,
                                   mf_index n_ghosts);
/* coarse = P' fine P, for the P that copies an aggregate's value to its members. */
void mf_sum_into_coarse(const mf_scalar_matrix *fine, const mf_merger *merger,
                        mf_scalar_matrix *coarse);

void mf_scalar_matrix_free(mf_scalar_matrix *matrix);
void mf_merger_free(mf_merger *merger);

#endif
