/* One level of the multigrid: a scalar matrix, and the aggregation of its rows into the next
 * level's. */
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
    mf_index *aggregate; /* -1 for a row that is left to the smoother */
    mf_index *target;    /* for each entry, the coarse one that it adds to; or one of these: */
} mf_aggregation;
enum { MF_TO_NOTHING = -1, MF_TO_DIAGONAL = -2 };

/* Aggregates the owned rows in pairs along the strongest couplings; a row with no free strong
 * neighbour joins that neighbour's aggregate. Returns the number of aggregates. With
 * `may_leave_out`, strongly diagonally dominant rows join none. */
mf_index mf_pair_rows(const mf_scalar_matrix *matrix, bool may_leave_out, mf_index *aggregate);

/* Builds the coarse matrix's pattern from the aggregates, and fills the aggregation's targets. */
mf_scalar_matrix mf_coarse_pattern(const mf_sparsity *fine, mf_aggregation *aggregation,
                                   mf_index n_rows, mf_index n_ghosts);
/* coarse = P' fine P, with the piecewise constant prolongation P. */
void mf_galerkin_product(const mf_scalar_matrix *fine, const mf_aggregation *aggregation,
                         mf_scalar_matrix *coarse);

void mf_scalar_matrix_free(mf_scalar_matrix *matrix);
void mf_aggregation_free(mf_aggregation *aggregation);

#endif
