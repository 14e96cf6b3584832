/* Algebraic multigrid by unsmoothed aggregation (AGMG; Notay, 2010). All ranks call these
 * together. */
#ifndef MF_HIERARCHY_H
#define MF_HIERARCHY_H

#include "flowsolver/base/halo.h"
#include "flowsolver/linear/amg/level.h"

enum { MF_MAX_LEVELS = 16 };

typedef struct {
    mf_scalar_matrix matrix;
    mf_halo *halo;
    mf_aggregation aggregation; /* into the next level */
    double *reciprocal;         /* of the diagonal */
    /* Work vectors of the K-cycle. The two x have room for the ghosts. */
    double *b, *x, *second_x, *Ax, *second_Ax;
} mf_level;

/* The last level, whole on every rank, if it is small enough to invert. */
typedef struct {
    mf_index size, first_row, *ghost_numbers;
    double *inverse, *b;
    bool is_invertible;
} mf_coarsest;

typedef struct {
    int n_levels;
    mf_level levels[MF_MAX_LEVELS];
    mf_coarsest coarsest;
} mf_hierarchy;

/* The full setup: chooses the aggregates from the values of `matrix`, whose arrays it borrows, and
 * forms the coarse matrices. `ghost_numbers` are as for a halo. */
mf_hierarchy *mf_hierarchy_new(const mf_scalar_matrix *matrix, const mf_index *ghost_numbers);
void mf_hierarchy_free(mf_hierarchy *hierarchy);

/* Forms the coarse matrices again after the values have changed, with the same aggregates. */
void mf_hierarchy_refresh(mf_hierarchy *hierarchy);

/* One K-cycle from x = 0 for the finest level's b, into its x, ghosts included. */
void mf_multigrid_cycle(mf_hierarchy *hierarchy);

#endif
