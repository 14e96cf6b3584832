/* Diagonal ILU (DILU): A is about (D + L) D^-1 (D + U), with A's own L and U, and
 *
 *     D_i = A_ii - sum over j < i of A_ij D_j^-1 A_ji.
 *
 * That is ILU(0) wherever no three cells are neighbours of each other. The cells are ordered from
 * upwind to downwind, which makes it exact for advection. */
#include "flowsolver/linear/cpr/smoother.h"

#include "flowsolver/base/block.h"
#include "flowsolver/linear/cpr/downstream.h"
#include "protocol/base/memory.h"

/* From this size on it is block Jacobi over two halves, whatever the number of threads, so that the
 * results do not depend on that. More parts cost more iterations than they save time. */
enum { LEAST_ROWS_TO_HALVE = 8000 };

static mf_index first_of(const mf_smoother *smoother, int part)
{
    return (mf_index)((int64_t)smoother->sparsity.n_rows * part / smoother->n_parts);
}

/* By insertion, since rows are short. */
static void build_row_pattern(mf_smoother *smoother, int part, mf_index row, const mf_index *place)
{
    const mf_sparsified *sparsified = smoother->sparsified;
    mf_index cell = smoother->order[row], first = smoother->sparsity.start[row], count = 0;
    mf_index *columns = smoother->sparsity.column + first, *sources = smoother->source + first;
    mf_index low = first_of(smoother, part), high = first_of(smoother, part + 1);
    for (mf_index k = sparsified->sparsity.start[cell]; k < sparsified->sparsity.ghost_start[cell];
         k++) {
        if (sparsified->sparsity.column[k] < low || sparsified->sparsity.column[k] >= high)
            continue;
        mf_index column = place[sparsified->sparsity.column[k]], at = count++;
        for (; at > 0 && columns[at - 1] > column; at--) {
            columns[at] = columns[at - 1];
            sources[at] = sources[at - 1];
        }
        columns[at] = column;
        sources[at] = sparsified->source[k];
    }
    mf_sparsity_end_row(&smoother->sparsity, row, count);
}

mf_smoother mf_smoother_new(const mf_sparsified *sparsified)
{
    size_t n = (size_t)sparsified->block_size, n_rows = (size_t)sparsified->sparsity.n_rows;
    size_t n_entries = mf_count_entries(&sparsified->sparsity);
    mf_smoother smoother = {.sparsified = sparsified,
                            .n_parts = n_rows < LEAST_ROWS_TO_HALVE ? 1 : 2,
                            .order = mf_alloc(n_rows, sizeof(mf_index)),
                            .sparsity = mf_sparsity_new(sparsified->sparsity.n_rows, 0, n_entries),
                            .source = mf_alloc(n_entries, sizeof(mf_index)),
                            .inverses = mf_alloc(n_rows * n * n + MF_LANES, sizeof(float)),
                            .blocks = mf_alloc(n_entries * n * n + MF_LANES, sizeof(float)),
                            .work = mf_alloc(n_rows * n, sizeof(double))};
#pragma omp parallel for
    for (int part = 0; part < smoother.n_parts; part++)
        mf_order_downstream(sparsified, first_of(&smoother, part), first_of(&smoother, part + 1),
                            smoother.order + first_of(&smoother, part));
    mf_index *place = mf_alloc(n_rows, sizeof *place);
    for (mf_index row = 0; row < sparsified->sparsity.n_rows; row++)
        place[smoother.order[row]] = row;
    for (int part = 0; part < smoother.n_parts; part++)
        for (mf_index row = first_of(&smoother, part); row < first_of(&smoother, part + 1); row++)
            build_row_pattern(&smoother, part, row, place);
    free(place);
    return smoother;
}

void mf_smoother_free(mf_smoother *smoother)
{
    free(smoother->order);
    mf_sparsity_free(&smoother->sparsity);
    free(smoother->source);
    free(smoother->work);
    free(smoother->inverses);
    free(smoother->blocks);
    *smoother = (mf_smoother){0};
}

static inline const float *block_of(const mf_smoother *smoother, mf_index entry, int n)
{
    return mf_single_block(smoother->sparsified->single, smoother->source[entry], n);
}

/* pivot -= A_ij (D_j^-1 A_ji), for the j of that entry. */
MF_INLINE void eliminate(const mf_smoother *smoother, mf_index row, mf_index entry, double *pivot,
                         int n)
{
    const mf_sparsity *at = &smoother->sparsity;
    mf_index other = at->column[entry];
    for (mf_index k = at->upper[other]; k < at->ghost_start[other]; k++)
        for (int j = 0; at->column[k] == row && j < n; j++) {
            double column[MF_MAX_X];
            mf_lanes sum[MF_MAX_LANES];
            for (int i = 0; i < n; i++)
                column[i] = smoother->blocks[((size_t)k * n + j) * n + i];
            mf_clear_lanes(sum, n);
            mf_add_product(sum, block_of(smoother, entry, n), column, n);
            for (int i = 0; i < n; i++)
                pivot[j * n + i] -= mf_lane(sum, i);
        }
}

/* product = inverse block */
MF_INLINE void divide_block(const float *inverse, const float *block, float *product, int n)
{
    for (int j = 0; j < n; j++) {
        double column[MF_MAX_X];
        mf_lanes sum[MF_MAX_LANES];
        for (int i = 0; i < n; i++)
            column[i] = block[j * n + i];
        mf_clear_lanes(sum, n);
        mf_add_product(sum, inverse, column, n);
        for (int i = 0; i < n; i++)
            product[j * n + i] = (float)mf_lane(sum, i);
    }
}

MF_INLINE void factor_rows(mf_smoother *smoother, mf_index first, mf_index end, int n)
{
    const mf_single_matrix *single = smoother->sparsified->single;
    const mf_sparsity *at = &smoother->sparsity;
    double pivot[MF_MAX_X * MF_MAX_X], inverse[MF_MAX_X * MF_MAX_X];
    for (mf_index row = first; row < end; row++) {
        size_t cell = (size_t)smoother->order[row];
        const float *own = mf_single_diagonal(single, smoother->order[row], n);
        for (int e = 0; e < n * n; e++)
            pivot[e] = own[e] + (e < n ? single->rounding_errors[cell * n + e] : 0);
        for (mf_index k = at->start[row]; k < at->upper[row]; k++)
            eliminate(smoother, row, k, pivot, n);
        mf_invert_block(pivot, n, inverse);
        float *kept = smoother->inverses + (size_t)row * n * n;
        for (int e = 0; e < n * n; e++)
            kept[e] = (float)inverse[e];
        for (mf_index k = at->start[row]; k < at->ghost_start[row]; k++)
            divide_block(kept, block_of(smoother, k, n), smoother->blocks + (size_t)k * n * n, n);
    }
}

MF_WIDEST void mf_smoother_factor(mf_smoother *smoother)
{
#pragma omp parallel for
    for (int part = 0; part < smoother->n_parts; part++)
        MF_BY_ORDER(smoother->sparsified->block_size, factor_rows, smoother,
                    first_of(smoother, part), first_of(smoother, part + 1))
}

MF_INLINE void add_entries(const mf_smoother *smoother, mf_index first, mf_index end, mf_lanes *sum,
                           int n)
{
    mf_clear_lanes(sum, n);
    for (mf_index k = first; k < end; k++)
        mf_add_product(sum, smoother->blocks + (size_t)k * n * n,
                       smoother->work + (size_t)smoother->sparsity.column[k] * n, n);
}

MF_INLINE void substitute(const mf_smoother *smoother, const double *residual, double *x,
                          mf_index first, mf_index end, int n)
{
    const mf_sparsity *at = &smoother->sparsity;
    mf_lanes own[MF_MAX_LANES], others[MF_MAX_LANES];
    for (mf_index row = first; row < end; row++) {
        mf_clear_lanes(own, n);
        mf_add_product(own, smoother->inverses + (size_t)row * n * n,
                       residual + (size_t)smoother->order[row] * n, n);
        add_entries(smoother, at->start[row], at->upper[row], others, n);
        for (int i = 0; i < n; i++)
            smoother->work[(size_t)row * n + i] = mf_lane(own, i) - mf_lane(others, i);
    }
    for (mf_index row = end; row-- > first;) {
        add_entries(smoother, at->upper[row], at->ghost_start[row], others, n);
        for (int i = 0; i < n; i++) {
            smoother->work[(size_t)row * n + i] -= mf_lane(others, i);
            x[(size_t)smoother->order[row] * n + i] += smoother->work[(size_t)row * n + i];
        }
    }
}

MF_WIDEST void mf_smoother_apply(const mf_smoother *smoother, const double *residual, double *x)
{
#pragma omp parallel for
    for (int part = 0; part < smoother->n_parts; part++)
        MF_BY_ORDER(smoother->sparsified->block_size, substitute, smoother, residual, x,
                    first_of(smoother, part), first_of(smoother, part + 1))
}
