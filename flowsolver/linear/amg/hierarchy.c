#include "flowsolver/linear/amg/hierarchy.h"

#include <math.h>
#include <string.h>

#include "flowsolver/base/dense.h"
#include "flowsolver/base/ranks.h"
#include "protocol/base/memory.h"

enum { COARSEST_SIZE = 60, LARGEST_INVERSE = 400, MOST_PAIRINGS = 4 };
/* The K-cycle visits each level up to twice as often as the one above, so the cost stays linear
 * only if each has well under half as many rows. */
static const double target_coarsening = 3.5;
static const double least_coarsening = 1.5;

static double count_all(mf_index n_rows)
{
    double count = n_rows;
    mf_ranks_sum_spinning(&count, 1);
    return count;
}

/* Repeats pairwise aggregation until the target coarsening is reached. No aggregate spans ranks. */
static mf_index aggregate_rows(const mf_scalar_matrix *fine, mf_index *aggregate)
{
    mf_index n_rows = fine->sparsity.n_rows, count = mf_pair_rows(fine, true, aggregate);
    for (int pass = 1; pass < MOST_PAIRINGS && count * target_coarsening > n_rows; pass++) {
        mf_aggregation aggregation = {.aggregate = aggregate};
        mf_scalar_matrix paired = mf_coarse_pattern(&fine->sparsity, &aggregation, count, 0);
        mf_galerkin_product(fine, &aggregation, &paired);
        mf_index *again = mf_alloc((size_t)count, sizeof *again);
        count = mf_pair_rows(&paired, false, again);
        for (mf_index row = 0; row < n_rows; row++)
            aggregate[row] = aggregate[row] < 0 ? -1 : again[aggregate[row]];
        free(again);
        free(aggregation.target);
        mf_scalar_matrix_free(&paired);
    }
    return count;
}

/* Asks the ghosts' owners for their aggregates, which become the next level's ghosts. */
static mf_index aggregate_ghosts(mf_level *level, mf_index n_coarse, mf_coarsest *numbers)
{
    mf_index n_rows = level->matrix.sparsity.n_rows, n_ghosts = level->matrix.sparsity.n_ghosts;
    mf_index *aggregate = level->aggregation.aggregate, count = 0;
    numbers->first_row = (mf_index)mf_ranks_sum_of_earlier(n_coarse);
    for (mf_index row = 0; row < n_rows; row++)
        level->x[row] = aggregate[row] < 0 ? -1 : numbers->first_row + aggregate[row];
    mf_halo_fill(level->halo, level->x);
    const double *of_ghost = level->x + n_rows;
    for (mf_index k = 0; k < n_ghosts; k++)
        if (of_ghost[k] >= 0)
            numbers->ghost_numbers[count++] = (mf_index)of_ghost[k];
    count = mf_sort_unique(numbers->ghost_numbers, count);
    for (mf_index k = 0; k < n_ghosts; k++) {
        mf_index number = (mf_index)of_ghost[k];
        const mf_index *found = bsearch(&number, numbers->ghost_numbers, (size_t)count,
                                        sizeof number, mf_compare_indices);
        aggregate[n_rows + k] = found ? n_coarse + (mf_index)(found - numbers->ghost_numbers) : -1;
    }
    return count;
}

static mf_level *add_level(mf_hierarchy *hierarchy, mf_scalar_matrix matrix)
{
    size_t n = (size_t)matrix.sparsity.n_rows, with_ghosts = n + matrix.sparsity.n_ghosts;
    size_t for_krylov = hierarchy->n_levels > 0 ? with_ghosts : 0;
    mf_level *level = &hierarchy->levels[hierarchy->n_levels++];
    *level = (mf_level){.matrix = matrix,
                        .halo = mf_halo_new(matrix.sparsity.n_rows, matrix.sparsity.n_ghosts,
                                            hierarchy->coarsest.ghost_numbers, 1),
                        .reciprocal = mf_alloc(n, sizeof(double)),
                        .b = mf_alloc(n, sizeof(double)),
                        .x = mf_alloc(with_ghosts, sizeof(double)),
                        .second_x = mf_alloc(for_krylov, sizeof(double)),
                        .Ax = mf_alloc(for_krylov, sizeof(double)),
                        .second_Ax = mf_alloc(for_krylov, sizeof(double))};
    hierarchy->coarsest.size = (mf_index)count_all(matrix.sparsity.n_rows);
    return level;
}

/* Returns the next level, or NULL if this one is to be the last. */
static mf_level *coarsen(mf_hierarchy *hierarchy, mf_level *level)
{
    const mf_sparsity *fine = &level->matrix.sparsity;
    if (hierarchy->coarsest.size <= COARSEST_SIZE || hierarchy->n_levels == MF_MAX_LEVELS)
        return NULL;
    mf_index *aggregate = mf_alloc((size_t)fine->n_rows + fine->n_ghosts, sizeof *aggregate);
    level->aggregation.aggregate = aggregate;
    for (mf_index k = 0; k < fine->n_ghosts; k++)
        aggregate[fine->n_rows + k] = -1;
    mf_index n_rows = aggregate_rows(&level->matrix, aggregate);
    if (count_all(n_rows) * least_coarsening > hierarchy->coarsest.size)
        return NULL;
    mf_index n_ghosts = aggregate_ghosts(level, n_rows, &hierarchy->coarsest);
    mf_scalar_matrix coarse = mf_coarse_pattern(fine, &level->aggregation, n_rows, n_ghosts);
    mf_galerkin_product(&level->matrix, &level->aggregation, &coarse);
    return add_level(hierarchy, coarse);
}

/* Rows are scaled by their diagonal, and so will the right side be. */
static void invert_coarsest(mf_coarsest *coarsest, const mf_level *last)
{
    const mf_sparsity *sparsity = &last->matrix.sparsity;
    size_t size = (size_t)coarsest->size, swaps[LARGEST_INVERSE];
    memset(coarsest->inverse, 0, size * size * sizeof(double));
    for (mf_index row = 0; row < sparsity->n_rows; row++) {
        double *dense = coarsest->inverse + (coarsest->first_row + row) * size;
        dense[coarsest->first_row + row] = 1;
        for (mf_index k = sparsity->start[row]; k < sparsity->start[row + 1]; k++) {
            mf_index ghost = sparsity->column[k] - sparsity->n_rows;
            dense[ghost < 0 ? coarsest->first_row + sparsity->column[k]
                            : coarsest->ghost_numbers[ghost]] =
                last->matrix.entries[k] * last->reciprocal[row];
        }
    }
    mf_ranks_sum_spinning(coarsest->inverse, size * size);
    coarsest->is_invertible = mf_invert(size, coarsest->inverse, swaps);
}

static void prepare_solves(mf_hierarchy *hierarchy)
{
    for (mf_level *level = hierarchy->levels; level < hierarchy->levels + hierarchy->n_levels;
         level++)
        for (mf_index row = 0; row < level->matrix.sparsity.n_rows; row++) {
            double diagonal = level->matrix.diagonal[row];
            level->reciprocal[row] = diagonal != 0 ? 1 / diagonal : 0;
        }
    if (hierarchy->coarsest.inverse)
        invert_coarsest(&hierarchy->coarsest, &hierarchy->levels[hierarchy->n_levels - 1]);
}

mf_hierarchy *mf_hierarchy_new(const mf_scalar_matrix *matrix, const mf_index *ghost_numbers)
{
    mf_hierarchy *hierarchy = mf_alloc(1, sizeof *hierarchy);
    mf_coarsest *coarsest = &hierarchy->coarsest;
    coarsest->first_row = (mf_index)mf_ranks_sum_of_earlier(matrix->sparsity.n_rows);
    coarsest->ghost_numbers = mf_alloc((size_t)matrix->sparsity.n_ghosts, sizeof(mf_index));
    for (mf_index k = 0; k < matrix->sparsity.n_ghosts; k++)
        coarsest->ghost_numbers[k] = ghost_numbers[k];
    for (mf_level *level = add_level(hierarchy, *matrix); level;)
        level = coarsen(hierarchy, level);
    size_t size = (size_t)coarsest->size;
    if (size <= LARGEST_INVERSE) {
        coarsest->inverse = mf_alloc(size * size, sizeof(double));
        coarsest->b = mf_alloc(size, sizeof(double));
    }
    prepare_solves(hierarchy);
    return hierarchy;
}

void mf_hierarchy_refresh(mf_hierarchy *hierarchy)
{
    for (mf_level *level = hierarchy->levels; level + 1 < hierarchy->levels + hierarchy->n_levels;
         level++)
        mf_galerkin_product(&level->matrix, &level->aggregation, &level[1].matrix);
    prepare_solves(hierarchy);
}

void mf_hierarchy_free(mf_hierarchy *hierarchy)
{
    if (!hierarchy)
        return;
    for (int k = 0; k < hierarchy->n_levels; k++) {
        mf_level *level = &hierarchy->levels[k];
        double *vectors[] = {level->reciprocal, level->b,  level->x,
                             level->second_x,   level->Ax, level->second_Ax};
        for (size_t i = 0; i < MF_COUNT(vectors); i++)
            free(vectors[i]);
        if (k > 0)
            mf_scalar_matrix_free(&level->matrix);
        mf_aggregation_free(&level->aggregation);
        mf_halo_free(level->halo);
    }
    free(hierarchy->coarsest.ghost_numbers);
    free(hierarchy->coarsest.inverse);
    free(hierarchy->coarsest.b);
    free(hierarchy);
}
