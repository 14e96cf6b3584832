/* The W-cycle. On each coarse level, from x = 0, twice:
 *
 *     x += P (the next level's answer to P' (b - A x)),        then one smoothing step.
 *
 * It needs no inner products, so ranks exchange only ghosts above the last level. */
#include <string.h>

#include "flowsolver/linear/amg/hierarchy.h"

/* A level with more than this share of the rows above is cycled once, which bounds the work. */
static const double most_rows_for_two_cycles = 0.4;

static mf_pair residual_of(const mf_level *level, mf_index row)
{
    const mf_coupled_matrix *matrix = &level->matrix;
    const mf_index *start = matrix->sparsity.start;
    return level->b[row] - mf_coupling_times(matrix->diagonal[row], level->x[row]) -
           mf_sum_entries(matrix, start[row], start[row + 1], level->x);
}

static void solve_level(const mf_hierarchy *hierarchy, const mf_level *level);

static void correct(const mf_hierarchy *hierarchy, const mf_level *level, bool from_zero)
{
    const mf_sparsity *at = &level->matrix.sparsity;
    const mf_index *aggregate = level->aggregation.aggregate;
    const mf_level *next = level + 1;
    memset(next->b, 0, (size_t)next->matrix.sparsity.n_rows * sizeof *next->b);
    for (mf_index row = 0; row < at->n_rows; row++)
        if (aggregate[row] >= 0)
            next->b[aggregate[row]] += from_zero ? level->b[row] : residual_of(level, row);
    solve_level(hierarchy, next);
    for (mf_index k = 0; k < at->n_rows + at->n_ghosts; k++) {
        mf_pair correction = aggregate[k] >= 0 ? next->x[aggregate[k]] : (mf_pair){0};
        level->x[k] = from_zero ? correction : level->x[k] + correction;
    }
}

static void solve_last_level(const mf_coarsest *coarsest, const mf_level *level)
{
    const mf_sparsity *at = &level->matrix.sparsity;
    if (coarsest->is_invertible) {
        mf_coarsest_solve(coarsest, level);
        return;
    }
    memset(level->x, 0, (size_t)(at->n_rows + at->n_ghosts) * sizeof *level->x);
    mf_level_smooth(level);
}

/* For the level's b, into its x, ghosts included. */
static void solve_level(const mf_hierarchy *hierarchy, const mf_level *level)
{
    if (level == hierarchy->levels + hierarchy->n_levels - 1) {
        solve_last_level(&hierarchy->coarsest, level);
        return;
    }
    correct(hierarchy, level, true);
    mf_level_smooth(level);
    if (hierarchy->is_shallow && level - hierarchy->levels > MF_SHALLOW_LEVELS)
        return;
    if (level->n_global_rows > most_rows_for_two_cycles * level[-1].n_global_rows)
        return;
    correct(hierarchy, level, false);
    mf_level_smooth(level);
}

void mf_multigrid_correct(const mf_hierarchy *hierarchy)
{
    correct(hierarchy, hierarchy->levels, true);
}
