/* The aggregation of one multigrid level's rows into the next level's. */
#ifndef MF_AGGREGATION_H
#define MF_AGGREGATION_H

#include "flowsolver/linear/amg/coupled_matrix.h"

/* Each row and ghost joins an aggregate, which is a row or a ghost of the next level. */
typedef struct {
    mf_index *aggregate; /* -1 for a row that is left to the smoother */
    mf_index *target;    /* for each entry, the coarse one that it adds to; or one of these: */
} mf_aggregation;
enum { MF_TO_NOTHING = -1, MF_TO_DIAGONAL = -2 };

/* Aggregates the owned rows in groups of about four, along the strongest couplings, and returns the
 * number of aggregates. Strongly diagonally dominant rows join none, nor do the ghosts as yet. */
mf_index mf_aggregate_rows(const mf_coupled_matrix *fine, mf_aggregation *aggregation);

/* Builds the coarse matrix's pattern from the aggregates, and fills the aggregation's targets. */
mf_coupled_matrix mf_coarse_pattern(const mf_sparsity *fine, mf_aggregation *aggregation,
                                    mf_index n_rows, mf_index n_ghosts);
/* coarse = P' fine P, with the piecewise constant prolongation P. */
void mf_galerkin_product(const mf_coupled_matrix *fine, const mf_aggregation *aggregation,
                         mf_coupled_matrix *coarse);

void mf_coupled_matrix_free(mf_coupled_matrix *matrix);
void mf_aggregation_free(mf_aggregation *aggregation);

#endif
