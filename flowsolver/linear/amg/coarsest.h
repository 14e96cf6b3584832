/* The multigrid's last level, which every rank inverts whole if it is small enough. All ranks call
 * these together. */
#ifndef MF_COARSEST_H
#define MF_COARSEST_H

#include <stdbool.h>

#include "flowsolver/linear/amg/level.h"

typedef struct {
    mf_index first_row, *ghost_numbers; /* in the numbering over all ranks */
    double *inverse, *b;
    bool is_invertible;
} mf_coarsest;

/* The number of rows at which coarsening may stop, given the finest level's. */
double mf_coarsest_size(double n_finest_rows);

/* After mf_level_factor. */
void mf_coarsest_invert(mf_coarsest *coarsest, const mf_level *last);
/* For the level's b, into its x, ghosts included. It must be invertible. */
void mf_coarsest_solve(const mf_coarsest *coarsest, const mf_level *last);
void mf_coarsest_free(mf_coarsest *coarsest);

#endif
