/* The prolongation P changes p and h at constant composition, and the restriction R gives each cell
 * two equations, in mol/s and W:
 *
 *     u = multigrid(R A P)^-1 R r,        R r = (sum of r_i,  r_energy - H sum of r_i).
 *
 * The plain sum makes the fluxes within an aggregate cancel. The weights of true IMPES fail on long
 * steps, and those of quasi-IMPES under capillarity.
 *
 * With one component H is 0, so R A P is A itself. In a mixture the components that P cannot
 * balance carry heat, which can make ILU unstable on coarse levels. H is then the enthalpy of what
 * a rise in pressure drives out of the cell. */
#include "flowsolver/linear/cpr/coupled_stage.h"

#include "flowsolver/base/block.h"
#include "protocol/base/memory.h"

MF_INLINE mf_pair restrict_balances(const mf_coupled_stage *stage, size_t row, const double *scaled,
                                    int n)
{
    const double *sizes = stage->row_sizes + row * n;
    double moles = 0;
    for (int i = 0; i < n - 1; i++)
        moles += sizes[i] * scaled[i];
    return (mf_pair){moles, sizes[n - 1] * scaled[n - 1] - stage->enthalpies[row] * moles};
}

/* `columns` are the derivatives by p, and then by h. */
MF_INLINE mf_coupling restrict_columns(const mf_coupled_stage *stage, size_t row,
                                       const double *columns, int n)
{
    return (mf_coupling){restrict_balances(stage, row, columns, n),
                         restrict_balances(stage, row, columns + n, n)};
}

MF_INLINE double outflow_enthalpy(const mf_coupled_stage *stage, mf_index row, int n)
{
    const double *sizes = stage->row_sizes + (size_t)row * n;
    const float *by_p = mf_single_diagonal(stage->sparsified->single, row, n);
    double moles = 0;
    for (int i = 0; i < n - 1; i++)
        moles += sizes[i] * by_p[i];
    return moles > 0 ? sizes[n - 1] * by_p[n - 1] / moles : 0;
}

/* The diagonal comes from the row sums, and so takes up the entries that sparsification dropped. */
MF_INLINE void fill_row(const mf_coupled_stage *stage, mf_index row, int n)
{
    const mf_sparsified *sparsified = stage->sparsified;
    stage->enthalpies[row] = n > 2 ? outflow_enthalpy(stage, row, n) : 0;
    mf_coupling own =
        restrict_columns(stage, row, mf_single_row_sums(sparsified->single, row, n), n);
    for (mf_index k = sparsified->sparsity.start[row]; k < sparsified->sparsity.start[row + 1];
         k++) {
        const float *block = mf_sparsified_block(sparsified, k, n);
        double columns[2 * MF_MAX_X];
        for (int e = 0; e < 2 * n; e++)
            columns[e] = block[e];
        mf_coupling entry = stage->matrix.entries[k] = restrict_columns(stage, row, columns, n);
        mf_coupling_add(&own, -1, entry);
    }
    stage->matrix.diagonal[row] = own;
}

void mf_coupled_stage_set_up(mf_coupled_stage *stage, const mf_sparsified *sparsified,
                             const double *row_sizes, const mf_index *ghost_numbers)
{
    const mf_sparsity *at = &sparsified->sparsity;
    stage->sparsified = sparsified;
    stage->row_sizes = row_sizes;
    if (!stage->hierarchy) {
        stage->enthalpies = mf_alloc((size_t)at->n_rows, sizeof(double));
        stage->matrix =
            (mf_coupled_matrix){*at, mf_alloc_aligned((size_t)at->n_rows, sizeof(mf_coupling)),
                                mf_alloc_aligned(mf_count_entries(at), sizeof(mf_coupling))};
    }
#pragma omp parallel for
    for (mf_index row = 0; row < at->n_rows; row++)
        MF_BY_ORDER(sparsified->block_size, fill_row, stage, row)
    if (stage->hierarchy)
        mf_hierarchy_refresh(stage->hierarchy);
    else
        stage->hierarchy = mf_hierarchy_new(&stage->matrix, ghost_numbers);
}

void mf_coupled_stage_clear(mf_coupled_stage *stage)
{
    mf_hierarchy_free(stage->hierarchy);
    free(stage->enthalpies);
    free(stage->matrix.diagonal);
    free(stage->matrix.entries);
    *stage = (mf_coupled_stage){0};
}

MF_INLINE void restrict_residual(const mf_coupled_stage *stage, const double *residual, int n)
{
    mf_pair *b = stage->hierarchy->levels->b;
    for (size_t row = 0; row < (size_t)stage->matrix.sparsity.n_rows; row++)
        b[row] = restrict_balances(stage, row, residual + row * n, n);
}

const mf_pair *mf_coupled_stage_solve(const mf_coupled_stage *stage, const double *residual)
{
    MF_BY_ORDER(stage->sparsified->block_size, restrict_residual, stage, residual)
    mf_multigrid_correct(stage->hierarchy);
    return stage->hierarchy->levels->x;
}
