/* Diagonal ILU (DILU): A is about (D + L) D^-1 (D + U), with A's own L and U, and
 *
 *     D_i = A_ii - sum over j < i of A_ij D_j^-1 A_ji.
 *
 * That is ILU(0) wherever no three cells are neighbours of each other. With the cells ordered from
 * upwind to downwind it is exact for advection.
 *
 * A step from the guess u is x = u + M^-1 (b - A u). The forward substitution forms A u as it goes,
 * from the row sums s and differences: (A u)_i = s_i u_i + sum over j of A_ij (u_j - u_i). Neither
 * single precision nor the dropped entries then spoil a u that is nearly uniform. */
#include "flowsolver/linear/cpr/smoother.h"

#include "flowsolver/base/block.h"
#include "protocol/base/memory.h"

typedef enum { EARLIER, LATER, GHOST } side;

static side side_of(const mf_smoother *smoother, mf_index cell, mf_index row)
{
    if (cell >= smoother->sparsity.n_rows)
        return GHOST;
    return smoother->ordering.row[cell] < row ? EARLIER : LATER;
}

static void build_row_pattern(mf_smoother *smoother, mf_index row)
{
    const mf_sparsity *from = &smoother->sparsified->sparsity;
    mf_sparsity *to = &smoother->sparsity;
    mf_index cell = smoother->ordering.cell[row], entry = to->start[row];
    mf_index *ends[] = {&to->upper[row], &to->ghost_start[row], &to->start[row + 1]};
    for (side wanted = EARLIER; wanted <= GHOST; wanted++) {
        for (mf_index k = from->start[cell]; k < from->start[cell + 1]; k++)
            if (side_of(smoother, from->column[k], row) == wanted) {
                to->column[entry] = from->column[k];
                smoother->source[entry++] = smoother->sparsified->source[k];
            }
        *ends[wanted] = entry;
    }
}

mf_smoother mf_smoother_new(const mf_sparsified *sparsified)
{
    size_t n = (size_t)sparsified->block_size, n_rows = (size_t)sparsified->sparsity.n_rows;
    size_t n_entries = mf_count_entries(&sparsified->sparsity);
    mf_smoother smoother = {.sparsified = sparsified,
                            .ordering = mf_ilu_ordering_new(sparsified),
                            .sparsity = mf_sparsity_new(sparsified->sparsity.n_rows,
                                                        sparsified->sparsity.n_ghosts, n_entries),
                            .source = mf_alloc(n_entries, sizeof(mf_index)),
                            .inverses = mf_alloc(n_rows * n * (n + 2) + MF_LANES, sizeof(float)),
                            .blocks = mf_alloc(n_entries * n * n + MF_LANES, sizeof(float))};
    for (mf_index row = 0; row < sparsified->sparsity.n_rows; row++)
        build_row_pattern(&smoother, row);
    return smoother;
}

void mf_smoother_free(mf_smoother *smoother)
{
    mf_ilu_ordering_free(&smoother->ordering);
    mf_sparsity_free(&smoother->sparsity);
    free(smoother->source);
    free(smoother->inverses);
    free(smoother->blocks);
    *smoother = (mf_smoother){0};
}

static inline const float *block_of(const mf_smoother *smoother, mf_index entry, int n)
{
    return mf_single_block(smoother->sparsified->single, smoother->source[entry], n);
}

static inline float *inverse_of(const mf_smoother *smoother, mf_index row, int n)
{
    return smoother->inverses + (size_t)row * (size_t)(n * (n + 2));
}

static inline float *entry_of(const mf_smoother *smoother, mf_index entry, int n)
{
    return smoother->blocks + (size_t)entry * (size_t)(n * n);
}

/* product = block column */
MF_INLINE void multiply_column(const float *block, const float *column, mf_lanes *product, int n)
{
    double wide[MF_MAX_X];
    for (int i = 0; i < n; i++)
        wide[i] = column[i];
    mf_clear_lanes(product, n);
    mf_add_product(product, block, wide, n);
}

/* pivot -= A_ij (D_j^-1 A_ji), for the j of that entry. */
MF_INLINE void eliminate(const mf_smoother *smoother, mf_index row, mf_index entry, double *pivot,
                         int n)
{
    const mf_sparsity *at = &smoother->sparsity;
    mf_index other = smoother->ordering.row[at->column[entry]];
    mf_index back =
        mf_find_entry(at, at->upper[other], at->ghost_start[other], smoother->ordering.cell[row]);
    for (int j = 0; back >= 0 && j < n; j++) {
        mf_lanes product[MF_MAX_LANES];
        multiply_column(block_of(smoother, entry, n), entry_of(smoother, back, n) + j * n, product,
                        n);
        for (int i = 0; i < n; i++)
            pivot[j * n + i] -= mf_lane(product, i);
    }
}

/* quotient = inverse columns, for `width` of them */
MF_INLINE void divide(const float *inverse, const float *columns, int width, float *quotient, int n)
{
    for (int j = 0; j < width; j++) {
        mf_lanes product[MF_MAX_LANES];
        multiply_column(inverse, columns + j * n, product, n);
        for (int i = 0; i < n; i++)
            quotient[j * n + i] = (float)mf_lane(product, i);
    }
}

MF_INLINE void factor_row(const mf_smoother *smoother, mf_index row, int n)
{
    const mf_single_matrix *single = smoother->sparsified->single;
    const mf_sparsity *at = &smoother->sparsity;
    mf_index cell = smoother->ordering.cell[row];
    const float *own = mf_single_diagonal(single, cell, n);
    double pivot[MF_MAX_X * MF_MAX_X], inverse[MF_MAX_X * MF_MAX_X];
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            pivot[j * n + i] =
                own[j * n + i] + (j == 0 ? single->rounding_errors[(size_t)cell * n + i] : 0);
    for (mf_index k = at->start[row]; k < at->upper[row]; k++)
        eliminate(smoother, row, k, pivot, n);
    mf_invert_block(pivot, n, inverse);
    float *kept = inverse_of(smoother, row, n), sums[2 * MF_MAX_X];
    for (int e = 0; e < n * n; e++)
        kept[e] = (float)inverse[e];
    for (int e = 0; e < 2 * n; e++)
        sums[e] = (float)mf_single_row_sums(single, cell, n)[e];
    divide(kept, sums, 2, kept + n * n, n);
    for (mf_index k = at->start[row]; k < at->start[row + 1]; k++)
        divide(kept, block_of(smoother, k, n), n, entry_of(smoother, k, n), n);
}

/* The ordering jumps about in the matrix, which the processor cannot foresee. */
MF_INLINE void prefetch_row(const mf_smoother *smoother, mf_index row, int n)
{
    const mf_single_matrix *single = smoother->sparsified->single;
    mf_index cell = smoother->ordering.cell[row];
    __builtin_prefetch(mf_single_diagonal(single, cell, n));
    __builtin_prefetch(mf_single_row_sums(single, cell, n));
    __builtin_prefetch(single->rounding_errors + (size_t)cell * n);
    for (mf_index k = smoother->sparsity.start[row]; k < smoother->sparsity.start[row + 1]; k++)
        __builtin_prefetch(block_of(smoother, k, n));
}

MF_INLINE void factor_rows(const mf_smoother *smoother, int part, int n)
{
    enum { ROWS_AHEAD = 8 };
    mf_index end = smoother->ordering.first[part + 1];
    for (mf_index row = smoother->ordering.first[part]; row < end; row++) {
        if (row + ROWS_AHEAD < end)
            prefetch_row(smoother, row + ROWS_AHEAD, n);
        factor_row(smoother, row, n);
    }
}

MF_WIDEST static void factor_part(const mf_smoother *smoother, int part)
{
    MF_BY_ORDER(smoother->sparsified->block_size, factor_rows, smoother, part)
}

void mf_smoother_factor(mf_smoother *smoother)
{
#pragma omp parallel for
    for (int half = 0; half < MF_SEPARATOR; half++)
        factor_part(smoother, half);
    factor_part(smoother, MF_SEPARATOR);
}

/* sum += the entry's block times (x - u), where u stands for p and h. */
MF_INLINE void add_entry(const mf_smoother *smoother, mf_index entry, const double *x, mf_pair u,
                         mf_lanes *sum, int n)
{
    double difference[MF_MAX_X];
    for (int j = 0; j < n; j++)
        difference[j] = j < 2 ? x[j] - u[j] : x[j];
    mf_add_product(sum, entry_of(smoother, entry, n), difference, n);
}

MF_INLINE void substitute_forward(const mf_smoother *smoother, const double *b,
                                  const mf_pair *guess, double *x, mf_index row, int n)
{
    const mf_sparsity *at = &smoother->sparsity;
    size_t cell = (size_t)smoother->ordering.cell[row];
    const float *inverse = inverse_of(smoother, row, n);
    mf_pair u = guess[cell];
    mf_lanes own[MF_MAX_LANES], others[MF_MAX_LANES];
    mf_clear_lanes(own, n);
    mf_clear_lanes(others, n);
    mf_add_product(own, inverse, b + cell * n, n);
    mf_add_columns(others, inverse + n * n, (double[]){u[0], u[1]}, 2, n);
    for (mf_index k = at->upper[row]; k < at->start[row + 1]; k++) {
        mf_pair difference = guess[at->column[k]] - u;
        mf_add_columns(others, entry_of(smoother, k, n), (double[]){difference[0], difference[1]},
                       2, n);
    }
    for (mf_index k = at->start[row]; k < at->upper[row]; k++)
        add_entry(smoother, k, x + (size_t)at->column[k] * n, u, others, n);
    for (int i = 0; i < n; i++)
        x[cell * n + i] = (i < 2 ? u[i] + mf_lane(own, i) : mf_lane(own, i)) - mf_lane(others, i);
}

MF_INLINE void substitute_backward(const mf_smoother *smoother, const mf_pair *guess, double *x,
                                   mf_index row, int n)
{
    const mf_sparsity *at = &smoother->sparsity;
    mf_lanes later[MF_MAX_LANES];
    mf_clear_lanes(later, n);
    for (mf_index k = at->upper[row]; k < at->ghost_start[row]; k++)
        add_entry(smoother, k, x + (size_t)at->column[k] * n, guess[at->column[k]], later, n);
    for (int i = 0; i < n; i++)
        x[(size_t)smoother->ordering.cell[row] * n + i] -= mf_lane(later, i);
}

MF_INLINE void substitute_rows(const mf_smoother *smoother, const double *b, const mf_pair *guess,
                               double *x, int part, bool forward, int n)
{
    mf_index first = smoother->ordering.first[part], end = smoother->ordering.first[part + 1];
    if (forward)
        for (mf_index row = first; row < end; row++)
            substitute_forward(smoother, b, guess, x, row, n);
    else
        for (mf_index row = end; row-- > first;)
            substitute_backward(smoother, guess, x, row, n);
}

MF_WIDEST static void substitute_part(const mf_smoother *smoother, const double *b,
                                      const mf_pair *guess, double *x, int part, bool forward)
{
    MF_BY_ORDER(smoother->sparsified->block_size, substitute_rows, smoother, b, guess, x, part,
                forward)
}

void mf_smoother_apply(const mf_smoother *smoother, const double *b, const mf_pair *guess,
                       double *x)
{
#pragma omp parallel for
    for (int half = 0; half < MF_SEPARATOR; half++)
        substitute_part(smoother, b, guess, x, half, true);
    substitute_part(smoother, b, guess, x, MF_SEPARATOR, true);
    substitute_part(smoother, b, guess, x, MF_SEPARATOR, false);
#pragma omp parallel for
    for (int half = 0; half < MF_SEPARATOR; half++)
        substitute_part(smoother, b, guess, x, half, false);
}
