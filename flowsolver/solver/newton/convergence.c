/* `fast`:   max over cells of |residual| / its scale <= tolerance, for each balance (as CNV); and
 *           the errors of all steps so far, summed over the mesh, stay within a bound.
 *           The residual counts both as it is and with the flash's correction, so a loose flash
 * does no harm. `paper`:  the Euclidean norm of each balance (mol/s, W) <= tolerance, and the root
 * mean square of each unknown's last increment (SI) <= increment_tolerance.
 *
 * The published bounds are absolute and can lie below rounding, which then stands in for them. */
#include "flowsolver/solver/newton/convergence.h"

#include <float.h>
#include <math.h>

#include "flowsolver/base/ranks.h"

/* The published bound on equal fugacities and on the extended fractions' increments. */
static const double loose_tolerance = 1e-2;
/* A whole run's balance error, as a share of the tolerance, and the steps that use half of it. */
static const double budget_share = 0.05, half_budget_steps = 10;
/* A step's balance error that is always accepted. */
static const double negligible_error = 1e-12;
/* Where the next step makes up for the residual, the tolerance doubles with each iteration past
 * these, up to a factor; and there is one more factor on the way to a steady state. */
enum { PROMPT_ITERATIONS = 3 };
static const double most_relaxation = 30, steady_relaxation = 10;
/* As shares of all that flows in and out, and of all the fluid. */
static const double rate_error = 1e-3, least_mass_error = 1e-8;

static double rounding_error(const mf_system *system, const mf_state *state, mf_index cell,
                             int balance)
{
    const double *block = mf_block(&system->jacobian, system->jacobian.diagonal[cell]);
    double sum = 0;
    for (int j = 0; j < state->n_x; j++)
        sum += fabs(block[j * state->n_x + balance] * mf_X(state, cell)[j]);
    return 4 * DBL_EPSILON * sum;
}

static double euclidean_residual(const mf_system *system, const mf_state *state, int balance,
                                 bool *at_rounding)
{
    double squares = 0, rounding_squares = 0;
    for (mf_index cell = 0; cell < system->jacobian.n_rows; cell++) {
        double residual = system->residual[(size_t)cell * state->n_x + balance];
        double rounding = rounding_error(system, state, cell, balance);
        squares += residual * residual;
        rounding_squares += rounding * rounding;
    }
    double sums[] = {squares, rounding_squares};
    mf_ranks_sum(sums, 2);
    *at_rounding &= sums[0] <= sums[1];
    return sqrt(sums[0]);
}

/* NaN if any is. */
static double largest_relative_residual(const mf_system *system, int balance, mf_index *where)
{
    double largest = -1;
    for (mf_index cell = 0; cell < system->jacobian.n_rows && !isnan(largest); cell++) {
        size_t row = (size_t)cell * system->jacobian.block_size + balance;
        double residual = system->residual[row];
        double relative = fmax(fabs(residual), fabs(residual + system->correction[row])) /
                          system->residual_scale[row];
        if (!(relative <= largest)) {
            largest = relative;
            *where = cell;
        }
    }
    return largest;
}

static double largest_local_residual(const mf_state *state, mf_index *where)
{
    *where = 0;
    for (mf_index cell = 0; cell < state->n_cells; cell++)
        if (state->local_residual[cell] > state->local_residual[*where])
            *where = cell;
    return state->local_residual[*where];
}

static double mean_residual(const mf_system *system)
{
    double squares = 0;
    for (size_t row = 0; row < (size_t)system->jacobian.n_rows * system->jacobian.block_size;
         row++) {
        double scaled = system->residual[row] / system->residual_scale[row];
        squares += scaled * scaled;
    }
    mf_ranks_sum(&squares, 1);
    return sqrt(squares / (double)system->model->grid->n_global_cells);
}

mf_index mf_worst_cell(const mf_system *system, double *residual)
{
    mf_index cell = 0, where = 0;
    double worst = -1;
    for (int balance = 0; balance < system->jacobian.block_size; balance++) {
        double relative = largest_relative_residual(system, balance, &where);
        if (!(relative <= worst)) {
            worst = relative;
            cell = where;
        }
    }
    *residual = worst;
    return cell;
}

mf_residuals mf_measure_residuals(const mf_newton_options *options, const mf_system *system,
                                  const mf_state *state)
{
    bool published = options->preset == MF_PRESET_PAPER;
    mf_index where = 0;
    mf_residuals residuals = {.finite = true, .at_rounding = published};
    double largest[1 + MF_MAX_X] = {largest_local_residual(state, &where)};
    for (int balance = 0; balance < state->n_x; balance++)
        largest[1 + balance] =
            published ? euclidean_residual(system, state, balance, &residuals.at_rounding)
                      : largest_relative_residual(system, balance, &where);
    mf_ranks_max(largest, 1 + (size_t)state->n_x);
    residuals.local = largest[0];
    residuals.mean = mean_residual(system);
    for (int balance = 0; balance < state->n_x; balance++) {
        residuals.balance[balance] = largest[1 + balance];
        residuals.finite &= isfinite(residuals.balance[balance]) != 0;
    }
    return residuals;
}

static bool all_within(const mf_residuals *residuals, int n_balances, double tolerance)
{
    for (int balance = 0; balance < n_balances; balance++)
        if (!(residuals->balance[balance] <= tolerance))
            return false;
    return true;
}

static double allowed_residual(const mf_newton_options *options, const mf_implicit_step *step,
                               int iterations)
{
    if (step->rigour == MF_SOLVE_FULLY)
        return options->tolerance;
    double doubled = options->tolerance * exp2(fmax(iterations - PROMPT_ITERATIONS, 0));
    return fmin(doubled, most_relaxation * options->tolerance) *
           (step->rigour == MF_SOLVE_TOWARDS_STEADY ? steady_relaxation : 1);
}

/* Whether the material balance stays within a budget for the whole run. */
static bool is_within_budget(const mf_newton_options *options, const mf_system *system,
                             const mf_implicit_step *step)
{
    mf_material_balance after =
        mf_material_balance_after_step(&step->totals, system, step->implicit_dt);
    double steps = (double)after.steps,
           budget = budget_share * options->tolerance * steps / (steps + half_budget_steps);
    for (int balance = 0; balance < after.n_balances; balance++) {
        double before = fabs(mf_material_balance_error(&step->totals, balance));
        if (fabs(mf_material_balance_error(&after, balance)) >
            fmax(budget, before + negligible_error))
            return false;
    }
    return true;
}

/* Whether the step's own residuals, which the next makes up for, add little to the material
 * balance. In a stiff fluid their sum goes straight into the wells' rates, so it must be small
 * beside those too. */
static bool is_nearly_conservative(const mf_system *system, const mf_implicit_step *step)
{
    static const double bounds[] = {[MF_SOLVE_TO_REPORT] = 3e-7,
                                    [MF_SOLVE_IN_PASSING] = 1e-5,
                                    [MF_SOLVE_TOWARDS_STEADY] = 1e-3};
    mf_material_balance after =
        mf_material_balance_after_step(&step->totals, system, step->implicit_dt);
    const int n = after.n_balances;
    double sums[MF_MAX_X + 1] = {0}, *flow = sums + n;
    for (int i = 0; i < n - 1; i++)
        *flow += 2 * system->gross_inflow[i] - system->net_inflow[i];
    for (size_t row = 0; row < (size_t)system->jacobian.n_rows * n; row += (size_t)n)
        for (int balance = 0; balance < n; balance++)
            sums[balance] += system->residual[row + balance];
    mf_ranks_sum(sums, (size_t)n + 1);
    double net = 0, moles = 0;
    for (int balance = 0; balance < n; balance++) {
        if (fabs(sums[balance]) * step->implicit_dt >
            bounds[step->rigour] * mf_material_balance_scale(&after, balance))
            return false;
        net += balance < n - 1 ? sums[balance] : 0;
        moles += balance < n - 1 ? after.accumulation[balance] : 0;
    }
    return step->rigour == MF_SOLVE_TOWARDS_STEADY || *flow == 0 ||
           fabs(net) <= rate_error * *flow + least_mass_error * moles / step->implicit_dt;
}

bool mf_converged_by_scaled_residual(const mf_newton_options *options,
                                     const mf_residuals *residuals, double local_tolerance,
                                     const mf_system *system, const mf_implicit_step *step,
                                     int iterations)
{
    if (!all_within(residuals, step->totals.n_balances,
                    allowed_residual(options, step, iterations)) ||
        residuals->local > fmax(options->tolerance, local_tolerance))
        return false;
    return step->rigour == MF_SOLVE_FULLY ? is_within_budget(options, system, step)
                                          : is_nearly_conservative(system, step);
}

static double root_mean_square(const double *values, int stride, const mf_grid *grid)
{
    double squares = 0;
    for (size_t k = 0; k < (size_t)grid->n_owned; k++)
        squares += values[k * stride] * values[k * stride];
    mf_ranks_sum(&squares, 1);
    return sqrt(squares / (double)grid->n_global_cells);
}

static bool increments_within(double tolerance, const mf_update *update, const mf_state *state,
                              const mf_model *model)
{
    for (int j = 0; j < state->n_x; j++)
        if (!(root_mean_square(update->dX + j, state->n_x, model->grid) <= tolerance))
            return false;
    for (int i = 0; i < state->n_y; i++) {
        double bound = model->fluid->y[i].kind == MF_Y_EXTENDED ? loose_tolerance : tolerance;
        if (!(root_mean_square(update->dY + i, state->n_y, model->grid) <= bound))
            return false;
    }
    return true;
}

bool mf_converged_as_published(const mf_newton_options *options, const mf_residuals *residuals,
                               const mf_residuals *previous, const mf_update *update,
                               const mf_state *state, const mf_model *model)
{
    if (residuals->local > loose_tolerance)
        return false;
    if (residuals->at_rounding && previous->at_rounding)
        return true;
    return (residuals->at_rounding || all_within(residuals, state->n_x, options->tolerance)) &&
           increments_within(options->increment_tolerance, update, state, model);
}

void mf_describe_worst_residual(const mf_system *system, const mf_state *state, char *buffer,
                                size_t size)
{
    mf_index cell = 0, where = 0;
    double worst = largest_local_residual(state, &cell);
    int worst_balance = -1;
    for (int balance = 0; balance < state->n_x && !isnan(worst); balance++) {
        double relative = largest_relative_residual(system, balance, &where);
        if (!(relative < worst)) {
            worst = relative;
            worst_balance = balance;
            cell = where;
        }
    }
    if (worst_balance < 0)
        mf_append(buffer, size, "the equilibrium equations are furthest off, in ");
    else
        mf_append(buffer, size, "the %s balance equation is furthest off, in ",
                  mf_balance_name(system->model->fluid, worst_balance));
    mf_describe_point(state, system->model, cell, buffer, size);
    mf_ranks_broadcast(buffer, size, mf_rank_of_largest(worst));
}
