/* Algebraic multigrid by unsmoothed aggregation, for pressure and enthalpy together. All ranks call
 * these together. */
#ifndef MF_HIERARCHY_H
#define MF_HIERARCHY_H

#include "flowsolver/linear/amg/coarsest.h"

enum { MF_MAX_LEVELS = 16, MF_SHALLOW_LEVELS = 2 };

typedef struct {
    int n_levels; /* at least 2 */
    mf_level levels[MF_MAX_LEVELS];
    mf_coarsest coarsest;
    /* Only the first MF_SHALLOW_LEVELS coarse levels are cycled twice. Each second cycle squares
     * the error's growth where a boiling region is unstable, which over many levels stalls GMRES.
     */
    bool is_shallow;
} mf_hierarchy;

/* The full setup: chooses the aggregates from the values of `matrix`, whose arrays it borrows, and
 * forms the coarse matrices. `ghost_numbers` are as for a halo. */
mf_hierarchy *mf_hierarchy_new(const mf_coupled_matrix *matrix, const mf_index *ghost_numbers);
void mf_hierarchy_free(mf_hierarchy *hierarchy);

/* Forms the coarse matrices again after the values have changed, with the same aggregates. */
void mf_hierarchy_refresh(mf_hierarchy *hierarchy);

/* The coarse-grid correction for the finest level's b, into its x, ghosts included. Smoothing that
 * level is left to the caller. */
void mf_multigrid_correct(const mf_hierarchy *hierarchy);

#endif
