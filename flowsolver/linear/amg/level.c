/* The smoother is diagonal ILU within each rank, x += M^-1 (b - A x), with A's own L and U in
 *
 *     M = (D + L) D^-1 (D + U),        D_i = A_ii - sum over j < i of A_ij D_j^-1 A_ji.
 *
 * Gauss-Seidel would not do: buoyancy leaves these matrices far from diagonally dominant. */
#include "flowsolver/linear/amg/level.h"

#include <math.h>

/* Zero if there is none, which leaves the row as it is. */
static mf_coupling inverse_of(mf_coupling a)
{
    double reciprocal = 1 / (a.by_p[0] * a.by_h[1] - a.by_p[1] * a.by_h[0]);
    if (!isfinite(reciprocal))
        return (mf_coupling){0};
    return (mf_coupling){reciprocal * (mf_pair){a.by_h[1], -a.by_p[1]},
                         reciprocal * (mf_pair){-a.by_h[0], a.by_p[0]}};
}

void mf_level_factor(const mf_level *level)
{
    const mf_sparsity *at = &level->matrix.sparsity;
    const mf_coupling *entries = level->matrix.entries;
    for (mf_index row = 0; row < at->n_rows; row++) {
        mf_coupling pivot = level->matrix.diagonal[row];
        for (mf_index k = at->start[row]; k < at->upper[row]; k++) {
            mf_index other = at->column[k];
            mf_index back = mf_find_entry(at, at->upper[other], at->ghost_start[other], row);
            if (back < 0)
                continue;
            mf_coupling multiplier = mf_coupling_product(entries[k], level->inverses[other]);
            mf_coupling_add(&pivot, -1, mf_coupling_product(multiplier, entries[back]));
        }
        level->inverses[row] = inverse_of(pivot);
    }
}

/* Updating x in place makes the forward substitution part of the residual's own pass. */
void mf_level_smooth(const mf_level *level)
{
    const mf_coupled_matrix *matrix = &level->matrix;
    const mf_sparsity *at = &matrix->sparsity;
    mf_pair *x = level->x, *change = level->change;
    for (mf_index row = 0; row < at->n_rows; row++) {
        mf_pair rest = level->b[row] - mf_coupling_times(matrix->diagonal[row], x[row]) -
                       mf_sum_entries(matrix, at->start[row], at->start[row + 1], x);
        change[row] = mf_coupling_times(level->inverses[row], rest);
        x[row] += change[row];
    }
    for (mf_index row = at->n_rows; row-- > 0;) {
        mf_pair later = mf_sum_entries(matrix, at->upper[row], at->ghost_start[row], change);
        mf_pair excess = mf_coupling_times(level->inverses[row], later);
        change[row] -= excess;
        x[row] -= excess;
    }
    mf_halo_fill(level->halo, (double *)x);
}
