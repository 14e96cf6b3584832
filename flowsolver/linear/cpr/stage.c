/* With W the equation's weights, and P placing a cell's scalar in its block times its gain,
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

MF_INLINE double weigh(const mf_stage *stage, mf_index row, const double *balances, int n)
{
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += stage->equation->weights[(size_t)row * n + i] * balances[i];
    return sum;
}

/* The entries that the narrow matrix lacks join the diagonal, which keeps a uniform u exact. */
MF_INLINE void fill_row(mf_stage *stage, mf_index row, int n)
{
    const mf_narrow *narrow = stage->narrow;
    const mf_adjacency *wide = &narrow->compact->matrix->columns;
    int unknown = stage->equation->unknown;
    double own[MF_MAX_X];
    for (int i = 0; i < n; i++)
        own[i] = unknown == 0 ? narrow->compact->remainders[(size_t)row * n + i] : 0;
    mf_index entry = narrow->sparsity.start[row], end = narrow->sparsity.start[row + 1];
    for (mf_index k = wide->start[row]; k < wide->start[row + 1]; k++) {
        mf_index place = mf_compact_place(narrow->compact, row, k);
        const float *slopes = mf_compact_block(narrow->compact, place, n) + unknown * n;
        double gain = gain_of(stage->equation, wide->item[k]);
        if (entry == end || narrow->source[entry] != place) {
            for (int i = 0; i < n; i++)
                own[i] += slopes[i] * gain;
            continue;
        }
        double column[MF_MAX_X];
        for (int i = 0; i < n; i++)
            column[i] = stage->columns[(size_t)entry * n + i] = (float)(slopes[i] * gain);
        stage->matrix.entries[entry++] = weigh(stage, row, column, n);
    }
    for (int i = 0; i < n; i++)
        stage->own_column[(size_t)row * n + i] = own[i];
    stage->matrix.diagonal[row] = weigh(stage, row, own, n);
}

void mf_stage_fill(mf_stage *stage, const mf_narrow *narrow, const mf_scalar_equation *equation)
{
    size_t n = (size_t)narrow->block_size, n_rows = (size_t)narrow->sparsity.n_rows;
    size_t n_entries = mf_count_entries(&narrow->sparsity);
    if (!stage->hierarchy)
        *stage = (mf_stage){.narrow = narrow,
                            .matrix = {narrow->sparsity, mf_alloc(n_rows, sizeof(double)),
                                       mf_alloc(n_entries, sizeof(double))},
                            .own_column = mf_alloc(n_rows * n, sizeof(double)),
                            .columns = mf_alloc(n_entries * n + MF_LANES, sizeof(float))};
    stage->equation = equation;
#pragma omp parallel for
    for (mf_index row = 0; row < narrow->sparsity.n_rows; row++)
        MF_BY_ORDER(narrow->block_size, fill_row, stage, row)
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

MF_INLINE void weigh_rows(const mf_stage *stage, const double *residual, int n)
{
    for (mf_index row = 0; row < stage->matrix.sparsity.n_rows; row++)
        stage->hierarchy->levels->b[row] = weigh(stage, row, residual + (size_t)row * n, n);
}

void mf_stage_solve(const mf_stage *stage, const double *residual)
{
    MF_BY_ORDER(stage->narrow->block_size, weigh_rows, stage, residual)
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
        double explained = mf_lane(others, i);
        for (int s = 0; s < count; s++)
            explained += stages[s].own_column[first + i] * u[s][row];
        rest[first + i] = residual[first + i] - explained;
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
            MF_BY_ORDER(stages->narrow->block_size, correct_row, stages, MF_STAGES, residual, x,
                        rest, row)
        } else {
            MF_BY_ORDER(stages->narrow->block_size, correct_row, stages, 1, residual, x, rest, row)
        }
    }
}
