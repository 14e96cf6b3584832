/* The K-cycle (Notay and Vassilevski, 2008). On each level: the coarse-grid correction, then one
 * backward Gauss-Seidel sweep; pre-smoothing gains nothing here. Unsmoothed aggregation
 * under-corrects, so each coarse level takes up to two Krylov steps, with cycles c_1, c_2 combined
 * such that
 *
 *     c_i . (b - A (a_1 c_1 + a_2 c_2)) = 0.
 */
#include <string.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/linear/amg/hierarchy.h"

/* The second Krylov step is skipped if the first reduces the residual's norm by this factor. */
static const double residual_tolerance = 0.25;

static inline double sum_entries(const mf_scalar_matrix *matrix, mf_index first, mf_index end,
                                 const double *x)
{
    double sum = 0;
    for (mf_index k = first; k < end; k++)
        sum += matrix->entries[k] * x[matrix->sparsity.column[k]];
    return sum;
}

static void gauss_seidel(const mf_level *level, double *x)
{
    const mf_sparsity *at = &level->matrix.sparsity;
    for (mf_index row = at->n_rows; row-- > 0;)
        x[row] =
            level->reciprocal[row] *
            (level->b[row] - sum_entries(&level->matrix, at->start[row], at->start[row + 1], x));
    mf_halo_fill(level->halo, x);
}

static void restrict_right_side(const mf_level *level, mf_level *next)
{
    memset(next->b, 0, (size_t)next->matrix.sparsity.n_rows * sizeof *next->b);
    for (mf_index row = 0; row < level->matrix.sparsity.n_rows; row++)
        if (level->aggregation.aggregate[row] >= 0)
            next->b[level->aggregation.aggregate[row]] += level->b[row];
}

static void solve_coarsest(const mf_coarsest *coarsest, const mf_level *level, double *x)
{
    const mf_sparsity *at = &level->matrix.sparsity;
    size_t size = (size_t)coarsest->size;
    memset(coarsest->b, 0, size * sizeof(double));
    for (mf_index row = 0; row < at->n_rows; row++)
        coarsest->b[coarsest->first_row + row] = level->b[row] * level->reciprocal[row];
    mf_ranks_sum_spinning(coarsest->b, size);
    for (mf_index k = 0; k < at->n_rows + at->n_ghosts; k++) {
        mf_index number =
            k < at->n_rows ? coarsest->first_row + k : coarsest->ghost_numbers[k - at->n_rows];
        double sum = 0;
        for (size_t j = 0; j < size; j++)
            sum += coarsest->inverse[number * size + j] * coarsest->b[j];
        x[k] = sum;
    }
}

static bool is_last(const mf_hierarchy *hierarchy, const mf_level *level)
{
    return level == hierarchy->levels + hierarchy->n_levels - 1;
}

static void solve_level(mf_hierarchy *hierarchy, mf_level *level);

/* For the level's b. Fills the ghosts of x too. */
static void cycle(mf_hierarchy *hierarchy, mf_level *level, double *x)
{
    const mf_sparsity *at = &level->matrix.sparsity;
    if (is_last(hierarchy, level) && hierarchy->coarsest.is_invertible) {
        solve_coarsest(&hierarchy->coarsest, level, x);
        return;
    }
    if (is_last(hierarchy, level)) {
        memset(x, 0, (size_t)(at->n_rows + at->n_ghosts) * sizeof *x);
    } else {
        const mf_index *aggregate = level->aggregation.aggregate;
        restrict_right_side(level, level + 1);
        solve_level(hierarchy, level + 1);
        for (mf_index k = 0; k < at->n_rows + at->n_ghosts; k++)
            x[k] = aggregate[k] >= 0 ? level[1].x[aggregate[k]] : 0;
    }
    gauss_seidel(level, x);
}

enum { X_B, X_AX, B_B, B_AX, AX_AX, X_FIRST_AX, FIRST_X_AX, PRODUCTS };

/* Fills Ax, and the inner products of x and Ax with b and with those of the first cycle. */
static void inner_products(const mf_level *level, const double *x, double *Ax, double *products)
{
    const mf_sparsity *at = &level->matrix.sparsity;
    double sum[PRODUCTS] = {0};
    for (mf_index row = 0; row < at->n_rows; row++) {
        double b = level->b[row];
        double product = Ax[row] =
            level->matrix.diagonal[row] * x[row] +
            sum_entries(&level->matrix, at->start[row], at->start[row + 1], x);
        sum[X_B] += x[row] * b;
        sum[X_AX] += x[row] * product;
        sum[B_B] += b * b;
        sum[B_AX] += b * product;
        sum[AX_AX] += product * product;
        sum[X_FIRST_AX] += x[row] * level->Ax[row];
        sum[FIRST_X_AX] += level->x[row] * product;
    }
    memcpy(products, sum, sizeof sum);
    mf_ranks_sum_spinning(products, PRODUCTS);
}

/* Into the level's x, ghosts included. Overwrites its b. */
static void solve_level(mf_hierarchy *hierarchy, mf_level *level)
{
    const mf_sparsity *at = &level->matrix.sparsity;
    double one[PRODUCTS], two[PRODUCTS];
    cycle(hierarchy, level, level->x);
    if (is_last(hierarchy, level))
        return;
    inner_products(level, level->x, level->Ax, one);
    if (!(one[X_AX] > 0))
        return;
    double first = one[X_B] / one[X_AX], second = 0;
    double left = one[B_B] - first * (2 * one[B_AX] - first * one[AX_AX]);
    if (left > residual_tolerance * residual_tolerance * one[B_B]) {
        for (mf_index row = 0; row < at->n_rows; row++)
            level->b[row] -= first * level->Ax[row];
        cycle(hierarchy, level, level->second_x);
        inner_products(level, level->second_x, level->second_Ax, two);
        double overlap = two[FIRST_X_AX] / one[X_AX];
        double energy = two[X_AX] - overlap * two[X_FIRST_AX];
        second = energy > 0 ? two[X_B] / energy : 0;
        first -= second * overlap;
    }
    for (mf_index k = 0; k < at->n_rows + at->n_ghosts; k++)
        level->x[k] = first * level->x[k] + (second != 0 ? second * level->second_x[k] : 0);
}

void mf_multigrid_cycle(mf_hierarchy *hierarchy)
{
    cycle(hierarchy, hierarchy->levels, hierarchy->levels->x);
}
