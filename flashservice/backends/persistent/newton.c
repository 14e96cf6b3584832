/* Semi-smooth Newton: J_Y dY = -F, linearised in the active argument of each min, damped and
 * projected onto the bounds. It gives up after a few steps, when a cold start is cheaper. */
#include "flashservice/backends/persistent/solvers.h"
#include "flashservice/cubic/stability.h"

enum { MOST_STEPS = 12 };

void mf_move(mf_cells *cells, const mf_unknowns *from, const mf_unknowns *change, mf_real length,
             mf_mask moving)
{
    const mf_mixture *mixture = cells->at.mixture;
    mf_unknowns *Y = &cells->Y;
    mf_real T = mf_clamp(from->T + length * change->T, mixture->T_range[0], mixture->T_range[1]);
    Y->T = mf_select(moving & mf_not(cells->target.hold_T), T, Y->T);
    for (int j = 0; j < mf_np(mixture); j++) {
        Y->y[j] = mf_select(moving, from->y[j] + length * change->y[j], Y->y[j]);
        for (int i = 0; i < mf_nc(mixture); i++) {
            mf_real chi = from->chi[j][i] + length * change->chi[j][i];
            chi = mf_min(mf_max(chi, 0.01 * from->chi[j][i]), mf_splat(10));
            Y->chi[j][i] = mf_select(moving, mf_only(cells->target.z[i] > 0, chi), Y->chi[j][i]);
        }
    }
}

/* An absent phase tracks a local minimum of the tangent-plane distance. Far from saturation that
 * minimum can vanish at a spinodal, and F then has no root nearby: the phase is lost. Uses the
 * derivatives of the last mf_differentiate. */
static mf_mask is_lost(const mf_cells *cells, int j, mf_mask among)
{
    mf_mask far = among & cells->absent[j] & (cells->slack[j] > 0.05);
    if (!mf_any(far))
        return far;
    return far & (mf_phase_convexity(&cells->phases[j], cells->at.mixture) < 0.15);
}

static mf_mask has_converged(mf_cells *cells, double tolerance, mf_mask wanted)
{
    int np = mf_np(cells->at.mixture);
    mf_mask converged = wanted & (cells->norm <= tolerance);
    for (int j = 0; j < np; j++)
        converged &= mf_not(cells->absent[j]) | (cells->Y.y[j] == 0);
    /* A lost phase may meet a loose tolerance, but further Newton corrections would not
     * converge. */
    mf_mask rough = converged & (cells->norm > 1e-8);
    if (mf_any(rough))
        mf_differentiate(cells);
    for (int j = 0; j < np; j++)
        converged &= mf_not(is_lost(cells, j, rough));
    return converged;
}

static void take_step(mf_cells *cells, const mf_unknowns *change, mf_mask moving)
{
    int np = mf_np(cells->at.mixture);
    mf_real length = mf_min(0.1 * cells->Y.T / mf_abs(change->T), mf_splat(1)), y[MF_NP];
    mf_move(cells, &cells->Y, change, length, moving);
    for (int j = 0; j < np; j++)
        y[j] = mf_only(mf_not(cells->absent[j]), mf_clamp(cells->Y.y[j], 0, 1));
    mf_close_shares(y, cells, 1);
    mf_real total = mf_splat(1); /* above 1 if the main phase has overshot 0 */
    for (int j = 0; j < np && np > 2; j++)
        total -= mf_min(y[j], mf_splat(0));
    for (int j = 0; j < np; j++)
        cells->Y.y[j] = mf_select(moving, mf_max(y[j], mf_splat(0)) / total, cells->Y.y[j]);
}

static void copy_phase(mf_cells *cells, int to, int from, mf_mask where)
{
    for (int i = 0; i < mf_nc(cells->at.mixture); i++)
        cells->Y.chi[to][i] = mf_select(where, cells->Y.chi[from][i], cells->Y.chi[to][i]);
}

/* Resets a lost phase to the main phase's composition, the trivial solution. Among three phases its
 * slot may select another root of the cubic than the main phase has. Then the gas switches to the
 * liquid root, and a liquid takes the other liquid's composition. */
static void reset_lost_phases(mf_cells *cells, mf_mask moving)
{
    int last = mf_np(cells->at.mixture) - 1;
    for (int j = 0; j <= last; j++) {
        mf_mask lost = is_lost(cells, j, moving);
        if (!mf_any(lost))
            continue;
        for (int k = 0; k <= last; k++)
            copy_phase(cells, j, k, lost & cells->main[k]);
        if (last > 1 && j == last)
            cells->second_liquid |= lost;
        else if (last > 1)
            copy_phase(cells, j, 1 - j,
                       lost & cells->main[last] & cells->phases[last].several_roots &
                           mf_not(cells->second_liquid));
    }
}

/* Whether two present phases are near-critical, so that the error in y may far exceed |F|. */
static mf_mask needs_polish(const mf_cells *cells, double tolerance)
{
    const mf_mixture *mixture = cells->at.mixture;
    mf_mask needed = mf_flag(false);
    for (int j = 1; j < mf_np(mixture); j++)
        for (int k = 0; k < j; k++) {
            mf_real factor =
                mf_critical_factor(&cells->phases[j], &cells->phases[k], mf_nc(mixture));
            needed |=
                (cells->Y.y[j] > 0) & (cells->Y.y[k] > 0) & (cells->norm > tolerance * factor);
        }
    return needed & (cells->norm > 2e-14);
}

mf_mask mf_newton(mf_cells *cells, const mf_flash_options *options, mf_mask wanted)
{
    const mf_mixture *mixture = cells->at.mixture;
    mf_mask polished = mf_flag(false);
    for (int iteration = 0;; iteration++) {
        mf_mask converged = has_converged(cells, options->tolerance, wanted);
        mf_mask polishing = converged & mf_not(polished) & needs_polish(cells, options->tolerance);
        mf_mask moving = polishing | (wanted & mf_not(converged) & mf_is_finite(cells->norm));
        if (!mf_any(moving) || iteration >= options->iteration_limit || iteration == MOST_STEPS)
            return converged;
        polished |= polishing;
        mf_linear_system system;
        mf_unknowns change;
        mf_differentiate(cells);
        mf_assemble(&system, cells, cells->target.hold_T);
        mf_solve(&system, mixture, 1);
        mf_read_change(&change, &system, mixture, 0);
        take_step(cells, &change, moving);
        reset_lost_phases(cells, moving);
        cells->iterations += mf_only(moving, mf_splat(1));
        mf_evaluate(cells, mixture);
    }
}
