/* Each level's matrix is the Galerkin product P' A P of the one above, for a prolongation P that is
 * constant in each aggregate. That product is conservative and upwind, as a coarser mesh would be.
 * But it takes neighbouring aggregates to be as near as their cells, and so overstates their
 * transmissibility. The couplings by pressure and by conduction are therefore divided by a
 * constant, with the row sums kept. */
#include "flowsolver/linear/amg/hierarchy.h"

#include <math.h>

#include "flowsolver/base/ranks.h"
#include "protocol/base/memory.h"

static const double least_coarsening = 1.5;
static const double overstatement = 1.5;

static double count_all(mf_index n_rows)
{
    double count = n_rows;
    mf_ranks_sum_spinning(&count, 1);
    return count;
}

/* Asks the ghosts' owners for their aggregates, which become the next level's ghosts. */
static mf_index aggregate_ghosts(mf_level *level, mf_index n_coarse, mf_coarsest *numbers)
{
    mf_index n_rows = level->matrix.sparsity.n_rows, n_ghosts = level->matrix.sparsity.n_ghosts;
    mf_index *aggregate = level->aggregation.aggregate, count = 0;
    numbers->first_row = (mf_index)mf_ranks_sum_of_earlier(n_coarse);
    for (mf_index row = 0; row < n_rows; row++)
        level->x[row][0] = aggregate[row] < 0 ? -1 : numbers->first_row + aggregate[row];
    mf_halo_fill(level->halo, (double *)level->x);
    const mf_pair *of_ghost = level->x + n_rows;
    for (mf_index k = 0; k < n_ghosts; k++)
        if (of_ghost[k][0] >= 0)
            numbers->ghost_numbers[count++] = (mf_index)of_ghost[k][0];
    count = mf_sort_unique(numbers->ghost_numbers, count);
    for (mf_index k = 0; k < n_ghosts; k++) {
        mf_index number = (mf_index)of_ghost[k][0];
        const mf_index *found = bsearch(&number, numbers->ghost_numbers, (size_t)count,
                                        sizeof number, mf_compare_indices);
        aggregate[n_rows + k] = found ? n_coarse + (mf_index)(found - numbers->ghost_numbers) : -1;
    }
    return count;
}

static mf_level *add_level(mf_hierarchy *hierarchy, mf_coupled_matrix matrix)
{
    size_t n = (size_t)matrix.sparsity.n_rows, n_if_smoothed = hierarchy->n_levels > 0 ? n : 0;
    mf_level *level = &hierarchy->levels[hierarchy->n_levels++];
    *level = (mf_level){.matrix = matrix,
                        .n_global_rows = count_all(matrix.sparsity.n_rows),
                        .halo = mf_halo_new(matrix.sparsity.n_rows, matrix.sparsity.n_ghosts,
                                            hierarchy->coarsest.ghost_numbers, 2),
                        .inverses = mf_alloc(n_if_smoothed, sizeof(mf_coupling)),
                        .b = mf_alloc(n, sizeof(mf_pair)),
                        .x = mf_alloc(n + matrix.sparsity.n_ghosts, sizeof(mf_pair)),
                        .change = mf_alloc(n_if_smoothed, sizeof(mf_pair))};
    return level;
}

/* Returns the next level, or NULL if this one is to be the last. The finest never is. */
static mf_level *coarsen(mf_hierarchy *hierarchy, mf_level *level)
{
    bool is_finest = level == hierarchy->levels;
    double small_enough = mf_coarsest_size(hierarchy->levels->n_global_rows);
    if (!is_finest &&
        (level->n_global_rows <= small_enough || hierarchy->n_levels == MF_MAX_LEVELS))
        return NULL;
    mf_aggregation aggregation = {0};
    mf_index n_rows = mf_aggregate_rows(&level->matrix, &aggregation);
    level->aggregation = aggregation;
    if (!is_finest && count_all(n_rows) * least_coarsening > level->n_global_rows)
        return NULL;
    mf_index n_ghosts = aggregate_ghosts(level, n_rows, &hierarchy->coarsest);
    mf_coupled_matrix coarse =
        mf_coarse_pattern(&level->matrix.sparsity, &level->aggregation, n_rows, n_ghosts);
    return add_level(hierarchy, coarse);
}

/* The part of an entry's derivative of energy by h that the opposite entry shares. Advection has
 * none, since it is upwind. A ghost's row is not at hand, so its couplings stay as they are. */
static void reduce_conduction(mf_coupled_matrix *matrix, mf_index row, mf_index entry, double share)
{
    const mf_sparsity *at = &matrix->sparsity;
    mf_index other = at->column[entry],
             back = mf_find_entry(at, at->start[other], at->upper[other], row);
    if (back < 0)
        return;
    mf_coupling *there = &matrix->entries[entry], *here = &matrix->entries[back];
    double conduction = there->by_h[1] > here->by_h[1] ? there->by_h[1] : here->by_h[1];
    double excess = conduction < 0 ? share * conduction : 0;
    there->by_h[1] -= excess;
    here->by_h[1] -= excess;
    matrix->diagonal[row].by_h[1] += excess;
    matrix->diagonal[other].by_h[1] += excess;
}

static void fill_coarse_matrix(const mf_level *level, mf_coupled_matrix *coarse)
{
    const mf_sparsity *at = &coarse->sparsity;
    double share = 1 - 1 / overstatement;
    mf_galerkin_product(&level->matrix, &level->aggregation, coarse);
    for (mf_index row = 0; row < at->n_rows; row++) {
        for (mf_index k = at->start[row]; k < at->start[row + 1]; k++) {
            mf_pair excess = share * coarse->entries[k].by_p;
            coarse->entries[k].by_p -= excess;
            coarse->diagonal[row].by_p += excess;
        }
        for (mf_index k = at->upper[row]; k < at->ghost_start[row]; k++)
            reduce_conduction(coarse, row, k, share);
    }
}

static void factor_levels(mf_hierarchy *hierarchy)
{
    for (int k = 1; k < hierarchy->n_levels; k++)
        mf_level_factor(&hierarchy->levels[k]);
    mf_coarsest_invert(&hierarchy->coarsest, &hierarchy->levels[hierarchy->n_levels - 1]);
}

mf_hierarchy *mf_hierarchy_new(const mf_coupled_matrix *matrix, const mf_index *ghost_numbers)
{
    mf_hierarchy *hierarchy = mf_alloc(1, sizeof *hierarchy);
    mf_coarsest *coarsest = &hierarchy->coarsest;
    coarsest->ghost_numbers = mf_alloc((size_t)matrix->sparsity.n_ghosts, sizeof(mf_index));
    for (mf_index k = 0; k < matrix->sparsity.n_ghosts; k++)
        coarsest->ghost_numbers[k] = ghost_numbers[k];
    for (mf_level *level = add_level(hierarchy, *matrix); coarsen(hierarchy, level); level++)
        fill_coarse_matrix(level, &level[1].matrix);
    factor_levels(hierarchy);
    return hierarchy;
}

void mf_hierarchy_refresh(mf_hierarchy *hierarchy)
{
    for (int k = 1; k < hierarchy->n_levels; k++)
        fill_coarse_matrix(&hierarchy->levels[k - 1], &hierarchy->levels[k].matrix);
    factor_levels(hierarchy);
}

void mf_hierarchy_free(mf_hierarchy *hierarchy)
{
    if (!hierarchy)
        return;
    for (int k = 0; k < hierarchy->n_levels; k++) {
        mf_level *level = &hierarchy->levels[k];
        if (k > 0)
            mf_coupled_matrix_free(&level->matrix);
        mf_aggregation_free(&level->aggregation);
        mf_halo_free(level->halo);
        free(level->inverses);
        free(level->b);
        free(level->x);
        free(level->change);
    }
    mf_coarsest_free(&hierarchy->coarsest);
    free(hierarchy);
}
