/* With the restriction W' (the decoupling weights), and the prolongation P, which puts a cell's
 * scalar, times its gain, in the place of the stage's unknown:
 *
 *     u = multigrid(W' A P)^-1 W' r,        x = P u,        rest = r - A P u.
 */
#include "flowsolver/linear/cpr/stage.h"

#include "flowsolver/base/block.h"
#include "protocol/base/memory.h"

static inline double gain_of(const mf_scalar_equation *equation, mf_index cell)
{
    return equation->gains ? equation->gains[cell] : 1;
}

MF_INLINE double weighted_sum(const mf_stage *stage, mf_index row, const double *balances, int n)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += stage->equation->weights[(size_t)row * n + i] * balances[i];
    return sum;
}

/* Entries that sparsification dropped are lumped into the diagonal, which preserves the row
 * sums. */
MF_INLINE void fill_row(mf_stage *stage, mf_index row, int n)
{
    const mf_sparsified *sparsified = stage->sparsified;
    const mf_adjacency *full = &sparsified->single->matrix->columns;
    int unknown = stage->equation->unknown;
    double own[MF_MAX_X];
    for (int i = 0; i < n; i++)
        own[i] = unknown == 0 ? sparsified->single->rounding_errors[(size_t)row * n + i] : 0;
    mf_index entry = sparsified->sparsity.start[row], end = sparsified->sparsity.start[row + 1];
    for (mf_index k = full->start[row]; k < full->start[row + 1]; k++) {
        mf_index place = mf_single_place(sparsified->single, row, k);
        const float *derivatives = mf_single_block(sparsified->single, place, n) + unknown * n;
        double gain = gain_of(stage->equation, full->item[k]);
        if (entry == end || sparsified->source[entry] != place) {
            for (int i = 0; i < n; i++)
                own[i] += derivatives[i] * gain;
            continue;
        }
        double column[MF_MAX_X];
        for (int i = 0; i < n; i++)
            column[i] = stage->columns[(size_t)entry * n + i] = (float)(derivatives[i] * gain);
        stage->matrix.entries[entry++] = weighted_sum(stage, row, column, n);
    }
    for (int i = 0; i < n; i++)
        stage->own_column[(size_t)row * n + i] = own[i];
    stage->matrix.diagonal[row] = weighted_sum(stage, row, own, n);
}

void mf_stage_fill(mf_stage *stage, const mf_sparsified *sparsified,
                   const mf_scalar_equation *equation)
{
    size_t n = (size_t)sparsified->block_size, n_rows = (size_t)sparsified->sparsity.n_rows;
    size_t n_entries = mf_count_entries(&sparsified->sparsity);
    if (!stage->hierarchy)
        *stage = (mf_stage){.sparsified = sparsified,
                            .matrix = {sparsified->sparsity, mf_alloc(n_rows, sizeof(double)),
                                       mf_alloc(n_entries, sizeof(double))},
                            .own_column = mf_alloc(n_rows * n, sizeof(double)),
                            .columns = mf_alloc(n_entries * n + MF_LANES, sizeof(float))};
    stage->equation = equation;
#pragma omp parallel for
    for (mf_index row = 0; row < sparsified->sparsity.n_rows; row++)
        MF_BY_ORDER(sparsified->block_size, fill_row, stage, row)
}

void mf_stage_coarsen(mf_stage *stage, const mf_index *ghost_numbers)
{
    if (stage->hierarchy)
        mf_hierarchy_refresh(stage->hierarchy);
    else
        stage->hierarchy = mf_hierarchy_new(&stage->matrix, ghost_numbers);
}

void mf_stage_clear(mf_stage *stage)
{
    mf_hierarchy_free(stage->hierarchy);
    free(stage->matrix.diagonal);
    free(stage->matrix.entries);
    free(stage->own_column);
    free(stage->columns);
    *stage = (mf_stage){0};
}

MF_INLINE void restrict_residual(const mf_stage *stage, const double *residual, int n)
{
    for (mf_index row = 0; row < stage->matrix.sparsity.n_rows; row++)
        stage->hierarchy->levels->b[row] = weighted_sum(stage, row, residual + (size_t)row * n, n);
}

void mf_stage_solve(const mf_stage *stage, const double *residual)
{
    MF_BY_ORDER(stage->sparsified->block_size, restrict_residual, stage, residual)
    mf_multigrid_cycle(stage->hierarchy);
}

/* The stages share their sparsity, so one pass serves them all. */
MF_INLINE void correct_row(const mf_stage *stages, int count, const double *residual, double *x,
                           double *rest, mf_index row, int n)
{
    const mf_sparsity *at = &stages->matrix.sparsity;
    size_t first = (size_t)row * n;
    const double *u[MF_STAGES];
    for (int s = 0; s < count; s++)
        u[s] = stages[s].hierarchy->levels->x;
    mf_lanes others[MF_MAX_LANES];
    mf_clear_lanes(others, n);
    for (mf_index k = at->start[row]; k < at->start[row + 1]; k++)
        for (int s = 0; s < count; s++)
            mf_add_columns(others, stages[s].columns + (size_t)k * n, u[s] + at->column[k], 1, n);
    for (int i = 0; i < n; i++) {
        double product = mf_lane(others, i);
        for (int s = 0; s < count; s++)
            product += stages[s].own_column[first + i] * u[s][row];
        rest[first + i] = residual[first + i] - product;
        x[first + i] = 0;
    }
    for (int s = 0; s < count; s++)
        x[first + stages[s].equation->unknown] = gain_of(stages[s].equation, row) * u[s][row];
}

MF_WIDEST void mf_stages_correct(const mf_stage *stages, int count, const double *residual,
                                 double *x, double *rest)
{
#pragma omp parallel for
    for (mf_index row = 0; row < stages->matrix.sparsity.n_rows; row++) {
        if (count == MF_STAGES) {
            MF_BY_ORDER(stages->sparsified->block_size, correct_row, stages, MF_STAGES, residual, x,
                        rest, row)
        } else {
            MF_BY_ORDER(stages->sparsified->block_size, correct_row, stages, 1, residual, x, rest,
                        row)
        }
    }
}
