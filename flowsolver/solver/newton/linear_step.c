/* Inexact Newton (Dembo, Eisenstat and Steihaug, 1982): the update needs only to satisfy
 *
 *     |r + J dX| <= eta |r|,
 *
 * in the Euclidean norm of the rows, each divided by the scale of its residual. */
#include "flowsolver/solver/newton/linear_step.h"

#include <math.h>

#include "flowsolver/base/ranks.h"
#include "protocol/base/memory.h"

static const double share_of_goal = 0.1, most_slack = 5, loosest = 0.03;

/* Returns its largest entry on any rank. */
static double fill_right_side(const mf_linear_step *step)
{
    const mf_system *system = step->system;
    double largest = 0;
    for (size_t row = 0; row < (size_t)system->jacobian.n_rows * step->state->n_x; row++) {
        double scaled =
            -(system->residual[row] + system->correction[row]) / system->residual_scale[row];
        step->right_side[row] = scaled;
        largest = fabs(scaled) > largest ? fabs(scaled) : largest;
    }
    mf_ranks_max(&largest, 1);
    return largest;
}

/* Far from the solution the step is inexact anyway, and close to it little is left to gain. But a
 * slow change may be all in the first solve. */
static double choose_reduction(const mf_linear_step *step, int iteration, double residual)
{
    const mf_newton_options *options = step->options;
    double tightest = options->linear_tolerance;
    if (options->preset == MF_PRESET_PAPER)
        return tightest;
    double to_goal = iteration > 0 ? share_of_goal * options->tolerance / residual : 0;
    return fmax(tightest, fmin(fmax(residual, to_goal), fmin(most_slack * tightest, loosest)));
}

void mf_linear_step_init(mf_linear_step *step)
{
    step->right_side = mf_alloc((size_t)step->state->n_cells * step->state->n_x, sizeof(double));
}

void mf_linear_step_free(mf_linear_step *step)
{
    free(step->right_side);
}

bool mf_linear_step_solve(mf_linear_step *step, int newton_iteration, double *dX, int *iterations,
                          mf_error *error)
{
    mf_linear_problem problem = {
        .row_sizes = step->system->residual_scale,
        .right_side = step->right_side,
        .reduction = choose_reduction(step, newton_iteration, fill_right_side(step)),
        .afresh = newton_iteration == 0};
    return mf_linear_solve(step->solver, &problem, dX, iterations, error);
}
