/* Algebraic multigrid by plain aggregation, across the ranks, all of which call these together. */
#ifndef MF_HIERARCHY_H
#define MF_HIERARCHY_H

#include "flowsolver/base/halo.h"
#include "flowsolver/linear/amg/level.h"

enum { MF_MAX_LEVELS = 16 };

typedef struct {
    mf_scalar_matrix matrix;
    mf_halo *halo;
    mf_merger merger;   /* into the next level */
    double *reciprocal; /* of the diagonal */
    /* For the cycle. Those that a row of the matrix multiplies have room for the ghosts. */
    double *b, *x, *other_x, *image, *other_image;
} mf_level;

/* The last level, whole on every rank, if it is small enough to invert. */
typedef struct {
    mf_index size, first_row, *ghost_numbers;
    double *inverse, *b;
    bool is_regular;
} mf_coarsest;

typedef struct {
    int n_levels;
    mf_level levels[MF_MAX_LEVELS];
    mf_coarsest coarsest;
} mf_hierarchy;

/* Chooses the aggregates by the values of `matrix`, whose arrays it borrows, and then refreshes.
 * `ghost_numbers` are as for a halo. */
mf_hierarchy *mf_hierarchy_new(const mf_scalar_matrix *matrix, const mf_index *ghost_numbers);
void mf_hierarchy_free(mf_hierarchy *hierarchy);

/* After the matrix's values have changed. The aggregates stay. */
void mf_hierarchy_refresh(mf_hierarchy *hierarchy);

/* Approximately solves for the first level's b, into its x, ghosts included. */
void mf_multigrid_cycle(mf_hierarchy *hierarchy);

#endif
