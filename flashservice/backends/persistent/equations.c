/* For phases j and components i, both counted from 1, and with x_j = chi_j / sum(chi_j):
 *
 *     (chi_ij phi_ij - chi_i1 phi_i1) / min(phi_ij, phi_i1) = 0    j >= 2
 *     sum_j y_j chi_ij - z_i = 0                                   i >= 2
 *     min(y_j, 1 - sum_i chi_ij) = 0
 *     (sum_j y_j h_j - h) / (R T_0) = 0
 *
 * The isofugacity equation is scaled to the error in the greater of the two fractions. One mass
 * balance is implied by the others and collects their rounding errors. That is normally component
 * 1's, but the most abundant component's where z_1 < 1e-3. */
#include "flashservice/backends/persistent/equations.h"

#include "flashservice/cubic/phase_names.h"
#include "flashservice/simd/dense.h"
#include "flashservice/simd/maths.h"

static const double energy_scale = 1 / (MF_GAS_CONSTANT * MF_ENTHALPY_ZERO);

static void evaluate_phases(mf_cells *cells, const mf_mixture *mixture)
{
    int nc = mf_nc(mixture), np = mf_np(mixture);
    mf_conditions_set(&cells->at, mixture, cells->target.p, cells->Y.T);
    for (int j = 0; j < np; j++) {
        mf_real sum = cells->Y.chi[j][0];
        for (int i = 1; i < nc; i++)
            sum += cells->Y.chi[j][i];
        cells->slack[j] = 1 - sum;
        cells->inverse_sum[j] = 1 / sum;
        for (int i = 0; i < nc; i++)
            cells->phases[j].x[i] = cells->Y.chi[j][i] / sum;
    }
    for (int j = 0; j < np; j++)
        mf_phase_solve(&cells->phases[j], &cells->at,
                       j + 1 < np ? mf_flag(true) : cells->second_liquid);
    for (int j = 0; j < np; j++)
        mf_phase_enthalpy(&cells->phases[j], &cells->at);
}

/* The active set: the smaller argument of each min, but never so that the Jacobian is singular. The
 * most abundant phase is always present, and of two identical phases the smaller is absent. If both
 * have y = 0, only the one whose label suits their density and composition may appear. */
static void choose_active_set(mf_cells *cells, const mf_mixture *mixture)
{
    int np = mf_np(mixture);
    const mf_real *y = cells->Y.y;
    for (int j = 0; j < np; j++) {
        cells->main[j] = mf_flag(true);
        /* A phase that has just been emptied has a slack of 0, give or take rounding. */
        cells->absent[j] = y[j] <= cells->slack[j] + mf_only(y[j] == 0, mf_splat(1e-14));
    }
    for (int j = 1; j < np; j++)
        for (int k = 0; k < j; k++) {
            mf_mask greater = y[j] > y[k];
            mf_mask copy = mf_phases_alike(&cells->phases[j], &cells->phases[k], mf_nc(mixture),
                                           MF_SAME_PHASE);
            cells->main[j] &= greater;
            cells->main[k] &= mf_not(greater);
            if (np > 2 && mf_any(copy))
                greater |= (y[j] == 0) & (y[k] == 0) &
                           (mf_name_lone_phase(&cells->phases[j], mixture) == (double)j);
            cells->absent[j] |= copy & mf_not(greater);
            cells->absent[k] |= copy & greater;
        }
    for (int j = 0; j < np; j++)
        cells->absent[j] &= mf_not(cells->main[j]);
}

MF_INLINE mf_real mass_residual(const mf_cells *cells, int i)
{
    mf_real excess = -cells->target.z[i];
    for (int j = 0; j < mf_np(cells->at.mixture); j++)
        excess += cells->Y.y[j] * cells->Y.chi[j][i];
    return excess;
}

static void choose_balances(mf_cells *cells, int nc)
{
    const mf_real *z = cells->target.z;
    mf_real greatest = z[0];
    for (int i = 1; i < nc; i++)
        greatest = mf_max(z[i], greatest);
    mf_mask open = z[0] < 1e-3;
    for (int i = 1; i < nc; i++) {
        cells->implied[i] = open & (z[i] == greatest);
        open &= mf_not(cells->implied[i]);
    }
}

static void set_residual(mf_cells *cells, const mf_mixture *mixture)
{
    int nc = mf_nc(mixture), np = mf_np(mixture);
    const mf_unknowns *Y = &cells->Y;
    mf_real *F = cells->F, h = mf_splat(0);
    for (int j = 1; j < np; j++)
        for (int i = 0; i < nc; i++) {
            mf_real ln_K = cells->phases[0].ln_phi[i] - cells->phases[j].ln_phi[i];
            mf_real ratio = mf_exp(mf_min(mf_splat(300), mf_abs(ln_K)));
            mf_real *weight = cells->weight[j][i];
            weight[0] = mf_select(ln_K > 0, ratio, mf_splat(1));
            weight[1] = mf_select(ln_K > 0, mf_splat(1), ratio);
            *F++ = weight[1] * Y->chi[j][i] - weight[0] * Y->chi[0][i];
        }
    for (int i = 1; i < nc; i++)
        *F++ = mf_select(cells->implied[i], mass_residual(cells, 0), mass_residual(cells, i));
    for (int j = 0; j < np; j++) {
        *F++ = mf_select(cells->absent[j], Y->y[j], cells->slack[j]);
        h += Y->y[j] * cells->phases[j].h;
    }
    cells->h = mf_select(cells->target.hold_T, h, cells->target.h);
    *F = (h - cells->h) * energy_scale;
}

void mf_evaluate(mf_cells *cells, const mf_mixture *mixture)
{
    evaluate_phases(cells, mixture);
    choose_active_set(cells, mixture);
    choose_balances(cells, mf_nc(mixture));
    set_residual(cells, mixture);
    mf_real square = mf_splat(0);
    for (int row = 0; row < mf_equation_count(mixture); row++)
        square += cells->F[row] * cells->F[row];
    cells->norm = mf_sqrt(square);
}

/* Whether the last phase may be on the cubic's liquid root. With the composition of another phase
 * it would then duplicate that one (the trivial solution). That is allowed only for an absent phase
 * in a fluid of three. */
static mf_mask may_be_liquid(const mf_cells *cells, const mf_mixture *mixture)
{
    int last = mf_np(mixture) - 1;
    mf_mask distinct = mf_flag(true);
    for (int j = 0; j < last; j++) {
        mf_real gap = mf_composition_gap(&cells->phases[j], &cells->phases[last], mf_nc(mixture));
        distinct &= (gap > 0.1) | (mf_flag(last > 1) & (cells->Y.y[last] == 0));
    }
    return distinct & cells->phases[last].several_roots & (cells->Y.y[last] < 1);
}

void mf_evaluate_start(mf_cells *cells, const mf_mixture *mixture)
{
    cells->second_liquid = mf_flag(false);
    mf_evaluate(cells, mixture);
    mf_real as_vapour = cells->norm;
    mf_mask doubt = may_be_liquid(cells, mixture) & (as_vapour > 1e-3);
    if (!mf_any(doubt))
        return;
    cells->second_liquid = doubt;
    mf_evaluate(cells, mixture);
    cells->second_liquid &= cells->norm < as_vapour;
    mf_evaluate(cells, mixture);
}

void mf_differentiate(mf_cells *cells)
{
    int np = mf_np(cells->at.mixture);
    for (int j = 0; j < np; j++)
        mf_phase_by_amount(&cells->phases[j], &cells->at);
    for (int j = 0; j < np; j++)
        mf_phase_by_state(&cells->phases[j], &cells->at);
}

/* The derivative of an isofugacity equation by ln(phi_ij / phi_i1). */
MF_INLINE mf_real sensitivity(const mf_cells *cells, int j, int i)
{
    const mf_real *weight = cells->weight[j][i];
    return mf_select(weight[0] > 1, weight[0] * cells->Y.chi[0][i], weight[1] * cells->Y.chi[j][i]);
}

MF_INLINE void assemble_isofugacity(mf_real *row, const mf_cells *cells, int j, int i)
{
    const mf_mixture *mixture = cells->at.mixture;
    const mf_phase *first = &cells->phases[0], *phase = &cells->phases[j];
    mf_real factor = sensitivity(cells, j, i);
    mf_real by_own = factor * cells->inverse_sum[j], by_first = -factor * cells->inverse_sum[0];
    for (int k = 0; k < mf_nc(mixture); k++) {
        row[mf_chi_column(mixture, j, k)] = by_own * phase->ln_phi_n[i][k];
        row[mf_chi_column(mixture, 0, k)] = by_first * first->ln_phi_n[i][k];
    }
    row[mf_chi_column(mixture, j, i)] += cells->weight[j][i][1];
    row[mf_chi_column(mixture, 0, i)] -= cells->weight[j][i][0];
    row[mf_equation_count(mixture) - 1] = factor * (phase->ln_phi_T[i] - first->ln_phi_T[i]);
}

MF_INLINE void assemble_mass(mf_real *row, const mf_cells *cells, int i)
{
    const mf_mixture *mixture = cells->at.mixture;
    const mf_unknowns *Y = &cells->Y;
    mf_mask first = cells->implied[i];
    for (int j = 0; j < mf_np(mixture); j++) {
        row[mf_chi_column(mixture, j, 0)] = mf_only(first, Y->y[j]);
        row[mf_chi_column(mixture, j, i)] = mf_only(mf_not(first), Y->y[j]);
        if (j > 0)
            row[mf_y_column(mixture, j)] =
                mf_select(first, Y->chi[j][0] - Y->chi[0][0], Y->chi[j][i] - Y->chi[0][i]);
    }
}

MF_INLINE void assemble_energy(mf_real *row, const mf_cells *cells, mf_mask hold_T)
{
    const mf_mixture *mixture = cells->at.mixture;
    mf_real scale = mf_only(mf_not(hold_T), mf_splat(energy_scale)), by_T = mf_splat(0);
    for (int j = 0; j < mf_np(mixture); j++) {
        const mf_phase *phase = &cells->phases[j];
        mf_real share = scale * cells->Y.y[j];
        by_T += share * phase->h_T;
        for (int k = 0; k < mf_nc(mixture); k++)
            row[mf_chi_column(mixture, j, k)] = share * cells->inverse_sum[j] * phase->h_n[k];
        if (j > 0)
            row[mf_y_column(mixture, j)] = scale * (phase->h - cells->phases[0].h);
    }
    row[mf_equation_count(mixture) - 1] = mf_select(hold_T, mf_splat(1), by_T);
}

void mf_add_phase_terms(mf_real *row, const mf_mixture *mixture, int phase, mf_real a, mf_real b)
{
    for (int k = 0; k < mf_nc(mixture); k++)
        row[mf_chi_column(mixture, phase, k)] -= b;
    if (phase > 0)
        row[mf_y_column(mixture, phase)] += a;
    else
        for (int j = 1; j < mf_np(mixture); j++)
            row[mf_y_column(mixture, j)] -= a;
}

void mf_assemble(mf_linear_system *system, const mf_cells *cells, mf_mask hold_T)
{
    const mf_mixture *mixture = cells->at.mixture;
    int nc = mf_nc(mixture), np = mf_np(mixture), n = mf_equation_count(mixture), row = 0;
    MF_UNROLL
    for (int r = 0; r < n; r++) {
        MF_UNROLL
        for (int column = 0; column < n; column++)
            system->entry[r][column] = mf_splat(0);
        system->entry[r][n] = cells->F[r];
    }
    for (int j = 1; j < np; j++)
        for (int i = 0; i < nc; i++)
            assemble_isofugacity(system->entry[row++], cells, j, i);
    for (int i = 1; i < nc; i++)
        assemble_mass(system->entry[row++], cells, i);
    for (int j = 0; j < np; j++) {
        mf_real absent = mf_only(cells->absent[j], mf_splat(1));
        mf_add_phase_terms(system->entry[row++], mixture, j, absent, 1 - absent);
    }
    assemble_energy(system->entry[row], cells, hold_T);
}

void mf_assemble_by_x(mf_linear_system *system, const mf_cells *cells)
{
    const mf_mixture *mixture = cells->at.mixture;
    int nc = mf_nc(mixture), np = mf_np(mixture), n = mf_equation_count(mixture), row = 0;
    int by_p = n + 1, by_h = n + 2;
    for (int r = 0; r < n; r++)
        for (int x = 0; x <= nc; x++)
            system->entry[r][by_p + x] = mf_splat(0);
    for (int j = 1; j < np; j++)
        for (int i = 0; i < nc; i++)
            system->entry[row++][by_p] = sensitivity(cells, j, i) * (cells->phases[j].ln_phi_p[i] -
                                                                     cells->phases[0].ln_phi_p[i]);
    for (int i = 1; i < nc; i++, row++)
        for (int k = 1; k < nc; k++)
            system->entry[row][by_h + k] =
                mf_select(cells->implied[i], mf_splat(1), mf_splat(k == i ? -1 : 0));
    for (int j = 0; j < np; j++)
        system->entry[n - 1][by_p] += energy_scale * cells->Y.y[j] * cells->phases[j].h_p;
    system->entry[n - 1][by_h] = mf_splat(-energy_scale);
}

void mf_solve(mf_linear_system *system, const mf_mixture *mixture, int sides)
{
    const ptrdiff_t stride = sizeof system->entry[0] / sizeof system->entry[0][0];
    int nc = mf_nc(mixture), n = mf_equation_count(mixture), definite = (mf_np(mixture) - 1) * nc;
    /* The two common cases get code of their own. */
    if (MF_SHAPE_IS_FIXED && sides == 1)
        mf_dense_solve((mf_real *)system, stride, n, 1, definite);
    else if (MF_SHAPE_IS_FIXED)
        mf_dense_solve((mf_real *)system, stride, n, nc + 2, definite);
    else
        mf_dense_solve((mf_real *)system, stride, n, sides, definite);
}

void mf_read_change(mf_unknowns *change, const mf_linear_system *system, const mf_mixture *mixture,
                    int side)
{
    int n = mf_equation_count(mixture), column = n + side;
    change->T = -system->entry[n - 1][column];
    change->y[0] = mf_splat(0);
    for (int j = 0; j < mf_np(mixture); j++) {
        for (int i = 0; i < mf_nc(mixture); i++)
            change->chi[j][i] = -system->entry[mf_chi_column(mixture, j, i)][column];
        if (j > 0) {
            change->y[j] = -system->entry[mf_y_column(mixture, j)][column];
            change->y[0] -= change->y[j];
        }
    }
}
