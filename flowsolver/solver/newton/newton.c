/* Each iteration solves the Schur complement for dX, shortens the step, recovers dY, and has the
 * pool equilibrate or only linearise the new iterate, as the adviser decides. */
#include "flowsolver/solver/newton/newton.h"

#include <math.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/base/threads.h"
#include "flowsolver/solver/newton/appearance.h"
#include "flowsolver/solver/newton/line_search.h"
#include "flowsolver/solver/newton/linear_step.h"
#include "flowsolver/solver/newton/well_stops.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"

/* Appleyard's chop, as published. */
static const double published_chop = 0.2;

bool mf_newton_init(mf_newton *newton, mf_error *error)
{
    mf_state *state = &newton->state;
    mf_threads_choose(newton->model->grid->n_owned);
    mf_state_init(state, newton->model);
    /* The residuals keep all their digits, so this does not change the solution. */
    state->rounded = newton->options.preset == MF_PRESET_FAST;
    mf_update_init(&newton->update, state);
    newton->pasts = mf_alloc((size_t)state->n_cells, sizeof *newton->pasts);
    size_t length = (size_t)state->n_cells * state->n_x;
    newton->right_side = mf_alloc(length, sizeof(double));
    newton->stage_room = mf_alloc(2 * length + state->n_cells, sizeof(double));
    if (!mf_ranks_agree(mf_system_init(&newton->system, newton->model, state, error), error))
        return false;
    newton->linear =
        mf_linear_new(&newton->system.jacobian, newton->model->grid, newton->options.linear, error);
    return newton->linear != NULL;
}

void mf_newton_free(mf_newton *newton)
{
    mf_linear_free(newton->linear);
    mf_system_free(&newton->system);
    free(newton->pasts);
    mf_update_free(&newton->update);
    mf_state_free(&newton->state);
    free(newton->right_side);
    free(newton->stage_room);
}

bool mf_newton_evaluate(mf_newton *newton, const mf_evaluation *how, mf_evaluation_counts *counts,
                        mf_error *error)
{
    bool ok = mf_evaluate(&newton->state, newton->model, newton->pool, how, counts, error);
    newton->costs.assembly_seconds += counts->seconds;
    double sums[] = {!ok, (double)counts->phase_changes, (double)counts->unconverged};
    mf_ranks_sum(sums, MF_COUNT(sums));
    counts->phase_changes = (int64_t)sums[1];
    counts->unconverged = (int64_t)sums[2];
    return sums[0] == 0 || mf_ranks_agree(ok, error);
}

bool mf_newton_linearise(mf_newton *newton, mf_error *error)
{
    mf_evaluation how = {.flash = {.tolerance = 1e-10}};
    mf_evaluation_counts counts;
    return mf_newton_evaluate(newton, &how, &counts, error);
}

bool mf_newton_assemble(mf_newton *newton, double dt, bool with_jacobian, mf_error *error)
{
    double start = mf_now();
    bool ok = mf_system_assemble(&newton->system, &newton->state, dt, with_jacobian, error);
    newton->costs.assembly_seconds += mf_now() - start;
    return mf_ranks_agree(ok, error);
}

static bool find_step(mf_newton *newton, mf_report *report, mf_error *error)
{
    double start = mf_now();
    int iterations = 0;
    bool ok = mf_solve_linear_step(newton, report, &iterations, error);
    report->linear_iterations = iterations;
    newton->costs.solves++;
    newton->costs.linear_iterations += iterations;
    newton->costs.linear_seconds += mf_now() - start;
    return ok;
}

static bool take_step(mf_newton *newton, int iteration, double dt, mf_error *error)
{
    const mf_fluid_info *fluid = newton->model->fluid;
    bool published = newton->options.preset == MF_PRESET_PAPER;
    double length = 1;
    if (!published) {
        mf_update_stop_at_wells(&newton->update, &newton->state, newton->model, iteration);
        mf_limit_step(newton->pasts, newton->update.dX, &newton->state, fluid, iteration);
    }
    mf_update_expand(&newton->update, &newton->state);
    if (published && !mf_line_search(newton, dt, &length, error))
        return false;
    mf_update_apply(&newton->update, length, published ? published_chop : INFINITY, fluid,
                    &newton->state);
    return true;
}

static bool evaluate_iterate(mf_newton *newton, mf_evaluation how, mf_evaluation_counts *counts,
                             mf_error *error)
{
    if (!mf_newton_evaluate(newton, &how, counts, error))
        return false;
    if (newton->options.preset == MF_PRESET_PAPER || how.flash.iteration_limit == 0)
        return true;
    mf_update *update = &newton->update;
    how.cells = update->taken_back;
    how.n_cells =
        mf_take_back_overshoots(newton->pasts, update->X, &newton->state, update->taken_back);
    if (!mf_ranks_any(how.n_cells > 0))
        return true;
    mf_evaluation_counts again;
    how.specification = MF_SPEC_PH;
    bool ok = mf_newton_evaluate(newton, &how, &again, error);
    counts->unconverged += again.unconverged;
    return ok;
}

static mf_outcome with_worst_residual(const mf_newton *newton, mf_error *error)
{
    mf_append(error->text, sizeof error->text, "; ");
    mf_describe_worst_residual(&newton->system, &newton->state, error->text, sizeof error->text);
    return MF_UNSOLVED;
}

/* One iteration, after which `report` tells what it cost. MF_SOLVED means only that it went well.
 */
static mf_outcome iterate(mf_newton *newton, const mf_decision *decision, mf_report *report,
                          mf_error *error)
{
    double start = mf_now();
    int64_t flash_iterations = mf_pool_spent(newton->pool).iterations;
    if (!find_step(newton, report, error))
        return with_worst_residual(newton, error);
    mf_evaluation how = {.flash = decision->flash, .specification = decision->specification};
    if (!decision->equilibrate || how.flash.iteration_limit == 0)
        how = (mf_evaluation){.flash = {how.flash.tolerance, 0, how.flash.method}};
    mf_evaluation_counts counts = {0};
    if (!take_step(newton, report->iteration, report->dt, error) ||
        !evaluate_iterate(newton, how, &counts, error) ||
        !mf_newton_assemble(newton, report->dt, true, error))
        return error->status == MF_FAILED ? MF_UNSOLVED : MF_BROKEN;
    report->iteration++;
    report->phase_changes = counts.phase_changes;
    report->flash_failures = counts.unconverged;
    double spent = (double)(mf_pool_spent(newton->pool).iterations - flash_iterations);
    mf_ranks_sum(&spent, 1);
    report->flash_iterations = (int64_t)spent;
    report->seconds = mf_now() - start;
    return MF_SOLVED;
}

static bool has_converged(const mf_newton *newton, const mf_residuals *residuals,
                          const mf_residuals *previous, const mf_decision *decision,
                          const mf_material_balance *material_balance, double dt)
{
    if (newton->options.preset == MF_PRESET_PAPER)
        return mf_converged_as_published(&newton->options, residuals, previous, &newton->update,
                                         &newton->state, newton->model);
    mf_material_balance after =
        mf_material_balance_after_step(material_balance, &newton->system, &newton->state, dt);
    double local_tolerance = decision->equilibrate ? decision->flash.tolerance : 0;
    return mf_converged_by_turnover(&newton->options, residuals, local_tolerance, material_balance,
                                    &after);
}

/* MF_SOLVED means only that the iteration may go on. */
static mf_outcome consult(const mf_newton *newton, const mf_residuals *residuals, mf_report *report,
                          mf_decision *decision, mf_error *error)
{
    if (!residuals->finite || report->iteration == newton->options.iteration_limit) {
        mf_error_set(error, MF_FAILED, "Newton's method %s after %d iterations",
                     residuals->finite ? "had not converged" : "diverged", report->iteration);
        return with_worst_residual(newton, error);
    }
    for (int balance = 0; balance < report->n_equations; balance++)
        report->residual[balance] = residuals->balance[balance];
    report->local_residual = residuals->local;
    if (!newton->policy.decide(newton->policy.user, report, decision, error))
        return MF_BROKEN;
    if (decision->action == MF_CUT_STEP) {
        mf_error_set(error, MF_FAILED, "the policy cut the step");
        return with_worst_residual(newton, error);
    }
    return decision->action == MF_STOP ? MF_STOPPED : MF_SOLVED;
}

mf_outcome mf_newton_solve(mf_newton *newton, const mf_material_balance *material_balance,
                           double time, double dt, mf_error *error)
{
    mf_report report = {
        .time = time, .dt = dt, .step = material_balance->steps, .n_equations = newton->state.n_x};
    if (!mf_newton_assemble(newton, dt, true, error))
        return MF_BROKEN;
    mf_residuals residuals =
        mf_measure_residuals(&newton->options, &newton->system, &newton->state);
    /* Always one iteration at least, or a slow change would never begin. */
    for (;;) {
        mf_decision decision;
        mf_outcome outcome = consult(newton, &residuals, &report, &decision, error);
        if (outcome == MF_SOLVED)
            outcome = iterate(newton, &decision, &report, error);
        if (outcome != MF_SOLVED)
            return outcome;
        mf_residuals previous = residuals;
        residuals = mf_measure_residuals(&newton->options, &newton->system, &newton->state);
        if (has_converged(newton, &residuals, &previous, &decision, material_balance, dt))
            return MF_SOLVED;
    }
}
