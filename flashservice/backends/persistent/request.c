#include "flashservice/backends/persistent/request.h"

#include "flashservice/cubic/composition.h"

MF_INLINE mf_real load(const mf_span *span, mf_array array, int row)
{
    return mf_load(mf_span_row(span, array, row), span->count);
}

/* Returns the lanes whose mole fractions are valid. */
static mf_mask read_composition(mf_real *z, const mf_span *span)
{
    int nc = mf_nc(span->job->mixture);
    for (int i = 1; i < nc; i++)
        z[i] = load(span, MF_STATE, MF_X_Z + i - 1);
    return mf_complete_composition(z, nc);
}

/* Saturations or phase fractions. Those of phases 2 .. nP stand in rows `first_row` and on. */
static void read_shares(mf_real *shares, const mf_span *span, int first_row)
{
    mf_real rest = mf_splat(1);
    for (int j = 1; j < mf_np(span->job->mixture); j++) {
        shares[j] = mf_min(mf_clamp(load(span, MF_START, first_row + j - 1), 0, 1), rest);
        rest -= shares[j];
    }
    /* Where two fractions sum to 1, their rounding error must not count as a third phase. */
    shares[0] = mf_np(span->job->mixture) > 2 ? mf_only(rest > 1e-15, rest) : rest;
}

static void read_fractions(mf_real *chi, const mf_real *z, const mf_span *span, int phase)
{
    int nc = mf_nc(span->job->mixture), np = mf_np(span->job->mixture);
    bool iterating = span->job->options.iteration_limit > 0;
    mf_real sum = mf_splat(0);
    for (int i = 0; i < nc; i++) {
        chi[i] = mf_clamp(load(span, MF_START, mf_chi_row(nc, np, phase, i)), 0, MF_CHI_LIMIT);
        if (iterating)
            chi[i] = mf_only(z[i] > 0, chi[i]);
        sum += chi[i];
    }
    for (int i = 0; i < nc; i++) /* sum(chi) = 0 defines no composition */
        chi[i] = mf_select(sum > 1e-100, chi[i], z[i]);
}

/* Returns the lanes that have a warm start. */
static mf_mask read_start(mf_cell_request *request, mf_cells *cells, const mf_span *span)
{
    const mf_mixture *mixture = span->job->mixture;
    mf_real T = load(span, MF_START, MF_Y_ROW_T);
    cells->Y.T = mf_clamp(T, mixture->T_range[0], mixture->T_range[1]);
    read_shares(request->s, span, mf_s_row(1));
    read_shares(cells->Y.y, span, mf_y_row(mf_np(mixture), 1));
    for (int j = 0; j < mf_np(mixture); j++)
        read_fractions(cells->Y.chi[j], cells->target.z, span, j);
    return mf_is_finite(T);
}

static mf_mask is_within(mf_real x, const double range[2])
{
    return (x >= range[0]) & (x <= range[1]);
}

void mf_read_cell_request(mf_cell_request *request, mf_cells *cells, const mf_span *span)
{
    const mf_mixture *mixture = span->job->mixture;
    double *const *arrays = span->job->batch->array;
    mf_target *target = &cells->target;
    mf_real held = arrays[MF_HOLD] ? load(span, MF_HOLD, 0) : mf_splat(0);
    target->p = load(span, MF_STATE, MF_X_P);
    target->h = load(span, MF_STATE, MF_X_H);
    target->hold_T = mf_not(held <= 0);
    request->valid = read_composition(target->z, span) & (target->p > 0) & mf_is_finite(target->p) &
                     mf_is_finite(mf_select(target->hold_T, held, target->h));
    request->in_range = request->valid & is_within(target->p, mixture->p_range) &
                        (mf_not(target->hold_T) | is_within(held, mixture->T_range));
    request->warm = mf_flag(false);
    cells->Y.T = held;
    if (arrays[MF_START])
        request->warm = request->in_range & read_start(request, cells, span);
    cells->Y.T = mf_select(target->hold_T, held, cells->Y.T);
    cells->iterations = mf_splat(0);
}
