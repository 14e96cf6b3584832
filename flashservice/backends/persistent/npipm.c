/* The non-parametric interior-point method of Vu, Ben Gharbia, Haddou and Tran, with the paper's
 * settings. With the slacks l_j = 1 - sum_i chi_ij, the complementarity conditions become
 *
 *     y_j l_j - nu = 0,
 *     eta nu + nu^2 + u/2 (sum_j min(y_j, 0)^2 + min(l_j, 0)^2 + max(sum_j y_j l_j / nP, 0)^2) = 0,
 *
 * and Newton's method with Armijo's search solves for nu too. */
#include "flashservice/backends/persistent/solvers.h"

static const double eta = 0.5, penalty_weight = 10, armijo_factor = 0.99, armijo_slope = 0.4;
enum { ARMIJO_TRIALS = 30 };

static mf_real negative_part(mf_real x)
{
    return mf_min(x, mf_splat(0));
}

static mf_real mean_product(const mf_cells *cells)
{
    int np = mf_np(cells->at.mixture);
    mf_real sum = mf_splat(0);
    for (int j = 0; j < np; j++)
        sum += cells->Y.y[j] * cells->slack[j];
    return mf_max(sum / (double)np, mf_splat(0));
}

static mf_real nu_residual(const mf_cells *cells, mf_real nu)
{
    mf_real penalty = mean_product(cells) * mean_product(cells);
    for (int j = 0; j < mf_np(cells->at.mixture); j++) {
        mf_real y = negative_part(cells->Y.y[j]), slack = negative_part(cells->slack[j]);
        penalty += y * y + slack * slack;
    }
    return (eta + nu) * nu + 0.5 * penalty_weight * penalty;
}

/* The change in nu_residual along a change in Y. */
static mf_real penalty_change(const mf_cells *cells, const mf_unknowns *change)
{
    const mf_mixture *mixture = cells->at.mixture;
    mf_real sum = mf_splat(0), product = mean_product(cells) / (double)mf_np(mixture);
    for (int j = 0; j < mf_np(mixture); j++) {
        mf_real y = cells->Y.y[j], slack = cells->slack[j];
        sum += (negative_part(y) + product * slack) * change->y[j];
        for (int i = 0; i < mf_nc(mixture); i++)
            sum -= (negative_part(slack) + product * y) * change->chi[j][i];
    }
    return penalty_weight * sum;
}

static mf_real squared_residual(const mf_cells *cells, mf_real nu)
{
    const mf_mixture *mixture = cells->at.mixture;
    mf_real sum = nu_residual(cells, nu) * nu_residual(cells, nu);
    for (int row = 0; row < mf_equation_count(mixture); row++) {
        int j = row - mf_complementarity_row(mixture, 0);
        bool relaxed = j >= 0 && j < mf_np(mixture);
        mf_real F = relaxed ? cells->Y.y[j] * cells->slack[j] - nu : cells->F[row];
        sum += F * F;
    }
    return sum;
}

/* The right-hand sides are the residual and its derivative by nu. */
static void assemble(mf_linear_system *system, mf_cells *cells, mf_real nu)
{
    const mf_mixture *mixture = cells->at.mixture;
    int n = mf_equation_count(mixture);
    mf_differentiate(cells);
    mf_assemble(system, cells, cells->target.hold_T);
    for (int row = 0; row < n; row++)
        for (int side = 1; side < mf_nc(mixture) + 2; side++)
            system->entry[row][n + side] = mf_splat(0);
    for (int j = 0; j < mf_np(mixture); j++) {
        mf_real *row = system->entry[mf_complementarity_row(mixture, j)];
        for (int column = 0; column < n; column++)
            row[column] = mf_splat(0);
        /* A duplicate of another phase has y = l = 0, where the gradient of y l vanishes. */
        mf_mask copy = cells->absent[j] & (mf_abs(cells->slack[j]) < 1e-12);
        mf_add_phase_terms(row, mixture, j, mf_select(copy, mf_splat(1), cells->slack[j]),
                           cells->Y.y[j]);
        row[n] = cells->Y.y[j] * cells->slack[j] - nu;
        row[n + 1] = mf_splat(-1);
    }
}

/* Returns the change in nu. */
static mf_real newton_direction(mf_cells *cells, mf_real nu, mf_unknowns *change)
{
    const mf_mixture *mixture = cells->at.mixture;
    int n = mf_equation_count(mixture);
    mf_linear_system system;
    mf_unknowns by_nu;
    assemble(&system, cells, nu);
    mf_solve(&system, mixture, 2);
    mf_read_change(change, &system, mixture, 0);
    mf_read_change(&by_nu, &system, mixture, 1);
    mf_real d_nu = -(nu_residual(cells, nu) + penalty_change(cells, change)) /
                   (eta + 2 * nu + penalty_change(cells, &by_nu));
    for (int row = 0; row < n; row++)
        system.entry[row][n] += d_nu * system.entry[row][n + 1];
    mf_read_change(change, &system, mixture, 0);
    return d_nu;
}

/* Takes the first length that passes Armijo's test, or else the last. Returns the new nu. */
static mf_real take_armijo_step(mf_cells *cells, mf_real nu, mf_mask searching)
{
    mf_unknowns change;
    const mf_unknowns from = cells->Y;
    mf_real before = squared_residual(cells, nu), new_nu = nu;
    mf_real d_nu = newton_direction(cells, nu, &change);
    double length = 1;
    for (int trial = 0; trial < ARMIJO_TRIALS && mf_any(searching); trial++) {
        mf_move(cells, &from, &change, mf_splat(length), searching);
        new_nu = mf_select(searching, nu + length * d_nu, new_nu);
        mf_evaluate(cells, cells->at.mixture);
        searching &= squared_residual(cells, new_nu) > (1 - 2 * armijo_slope * length) * before;
        length *= armijo_factor;
    }
    return new_nu;
}

/* The iterates need not reach the boundary, so a last semi-smooth step empties absent phases. */
static mf_mask finish(mf_cells *cells, const mf_flash_options *options, mf_mask converged)
{
    const mf_mixture *mixture = cells->at.mixture;
    mf_mask outside = mf_flag(false);
    mf_real inside[MF_NP] = {0};
    for (int j = 0; j < mf_np(mixture); j++)
        inside[j] = mf_clamp(cells->Y.y[j], 0, 1);
    mf_close_shares(inside, cells, 1);
    for (int j = 0; j < mf_np(mixture); j++) {
        outside |= converged & (cells->Y.y[j] != inside[j]);
        cells->Y.y[j] = mf_select(converged, inside[j], cells->Y.y[j]);
    }
    if (mf_any(outside))
        mf_evaluate(cells, mixture);
    return mf_newton(cells, options, converged);
}

mf_mask mf_npipm(mf_cells *cells, const mf_flash_options *options, mf_mask wanted)
{
    mf_real nu = mean_product(cells);
    for (int iteration = 0; iteration < options->iteration_limit; iteration++) {
        /* A root of the relaxed system that is not a root of F has a negative y or slack. */
        mf_mask moving = wanted & (cells->norm > options->tolerance) &
                         (squared_residual(cells, nu) > 1e-6 * cells->norm * cells->norm) &
                         (cells->norm < 1e6);
        if (!mf_any(moving))
            break;
        nu = take_armijo_step(cells, nu, moving);
        cells->iterations += mf_only(moving, mf_splat(1));
    }
    return finish(cells, options, wanted & (cells->norm <= options->tolerance));
}
