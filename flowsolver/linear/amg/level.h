/* One level of the multigrid, and its smoother. */
#ifndef MF_LEVEL_H
#define MF_LEVEL_H

#include "flowsolver/base/halo.h"
#include "flowsolver/linear/amg/aggregation.h"

typedef struct {
    mf_coupled_matrix matrix;
    double n_global_rows;
    mf_halo *halo;
    mf_aggregation aggregation; /* into the next level */
    mf_pair *b, *x;             /* x has the ghosts' values too */
    /* The smoother's, which the finest level lacks: */
    mf_coupling *inverses; /* of the pivots */
    mf_pair *change;
} mf_level;

void mf_level_factor(const mf_level *level);
/* Improves x, ghosts included. All ranks call this together. */
void mf_level_smooth(const mf_level *level);

#endif
