/* Each iteration solves the Schur complement for dX, chops the update, recovers dY, and has the
 * pool equilibrate or only linearise the new iterate, as the policy decides. */
#include "flowsolver/solver/newton/newton.h"

#include <math.h>

#include <string.h>

#include "flowsolver/base/ranks.h"

#include "flowsolver/solver/newton/appearance.h"

#include "flowsolver/solver/newton/line_search.h"
#include "flowsolver/solver/newton/well_switching.h"
#include "flowsolver/state/unmoved.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"

/* Appleyard's chop, as published. */
static const double published_chop = 0.2;
/* Of the tolerance: a change of a cell's state for which it is not flashed again. */
static const double unmoved_share = 0.2;
/* An attempt is hopeless if its mean residual has not fallen by this factor in so many iterations.
 */
static const double least_gain = 0.7;
enum { ITERATIONS_TO_GAIN = 6, SLOW_ITERATION = 4 };

static bool is_on(const mf_newton *newton, mf_safeguard safeguard)
{
    return mf_has_safeguard(newton->options.safeguards, safeguard);
}

void mf_newton_init(mf_newton *newton)
{
    /* The residuals keep all their digits, so this does not change the solution. */
    newton->state->single_precision = newton->options.preset == MF_PRESET_FAST;
    mf_update_init(&newton->update, newton->state);
    mf_relaxation_init(&newton->relaxation, newton->state);

    newton->linear_step = (mf_linear_step){.options = &newton->options,
                                           .system = newton->system,
                                           .state = newton->state,
                                           .solver = newton->linear};
    mf_linear_step_init(&newton->linear_step);
}

void mf_newton_free(mf_newton *newton)
{
    mf_linear_step_free(&newton->linear_step);

    mf_update_free(&newton->update);
    mf_relaxation_free(&newton->relaxation);
}

static bool find_update(mf_newton *newton, mf_report *report, mf_error *error)
{
    double start = mf_now();
    int iterations = 0;

    bool ok = mf_linear_step_solve(&newton->linear_step, report->iteration, newton->update.dX,
                                   &iterations, error);
    report->linear_iterations = iterations;
    newton->costs.solves++;
    newton->costs.linear_iterations += iterations;
    newton->costs.linear_seconds += mf_now() - start;
    return ok;
}

/* Those of the whole update are counted on one rank. */
static void safeguard_update(mf_newton *newton, int iteration)
{
    const mf_model *model = newton->system->model;
    int64_t *counts = newton->costs.safeguards;
    double *dX = newton->update.dX;

    if (is_on(newton, MF_WELL_SWITCHING) &&
        mf_damp_well_switching(&newton->update, newton->state, model, iteration))
        counts[MF_WELL_SWITCHING] += mf_rank() == 0;
    mf_chop_update(dX, newton->state, model, newton->options.safeguards, counts);
    if (is_on(newton, MF_RELAXATION) &&
        mf_relax_update(&newton->relaxation, dX, newton->state, model->grid, iteration))
        counts[MF_RELAXATION] += mf_rank() == 0;
}

static bool apply_update(mf_newton *newton, int iteration, mf_error *error)
{
    bool published = newton->options.preset == MF_PRESET_PAPER;
    double length = 1;
    if (!published)
        safeguard_update(newton, iteration);

    mf_update_expand(&newton->update, newton->state);
    if (published &&
        !mf_line_search(&newton->update, newton->system, newton->state, newton->dt, &length, error))
        return false;
    mf_update_apply(&newton->update, length, published ? published_chop : INFINITY,
                    newton->system->model->fluid, newton->state);
    return true;
}

/* All cells' last flashes must have had the same options, for a checkpoint to repeat them. */
static void leave_out_unmoved(mf_newton *newton, mf_evaluation *how)
{
    const mf_last_flash *last = &newton->state->request;
    bool is_as_before = how->specification == MF_SPEC_PH && last->specification == MF_SPEC_PH &&
                        how->flash.tolerance == last->flash.tolerance &&
                        how->flash.method == last->flash.method &&
                        how->flash.iteration_limit == last->flash.iteration_limit;
    if (!is_as_before || how->flash.iteration_limit == 0 ||
        newton->options.preset == MF_PRESET_PAPER)
        return;
    how->cells = newton->update.cells;
    how->n_cells = mf_extrapolate_unmoved(newton->state, unmoved_share * newton->options.tolerance,
                                          newton->update.Y, newton->update.cells);
}

static bool evaluate_iterate(mf_newton *newton, mf_evaluation how, mf_evaluation_counts *counts,
                             mf_error *error)
{
    leave_out_unmoved(newton, &how);
    if (!mf_system_evaluate(newton->system, newton->state, &how, counts, error))
        return false;
    if (!is_on(newton, MF_PHASE_APPEARANCE) || how.flash.iteration_limit == 0)
        return true;
    mf_update *update = &newton->update;
    how.cells = update->cells;
    how.n_cells = mf_limit_phase_appearance(update, newton->state);
    for (mf_index k = 0; k < how.n_cells; k++)
        newton->costs.safeguards[MF_PHASE_APPEARANCE] +=
            how.cells[k] < newton->system->jacobian.n_rows;
    if (!mf_ranks_any(how.n_cells > 0))
        return true;
    mf_evaluation_counts again;
    how.specification = MF_SPEC_PH;
    bool ok = mf_system_evaluate(newton->system, newton->state, &how, &again, error);
    counts->unconverged += again.unconverged;
    return ok;
}

static mf_outcome with_worst_residual(const mf_newton *newton, mf_error *error)
{
    mf_append(error->text, sizeof error->text, "; ");
    mf_describe_worst_residual(newton->system, newton->state, error->text, sizeof error->text);
    return MF_UNSOLVED;
}

/* One iteration, after which `report` tells what it cost. MF_SOLVED means only that it went well.
 */
static mf_outcome iterate(mf_newton *newton, const mf_decision *decision, mf_report *report,
                          mf_error *error)
{
    double start = mf_now();
    int64_t flash_iterations = mf_pool_spent(newton->system->pool).iterations;
    if (!find_update(newton, report, error))
        return with_worst_residual(newton, error);
    mf_evaluation how = {.flash = decision->flash, .specification = decision->specification};
    if (!decision->equilibrate || how.flash.iteration_limit == 0)
        how = (mf_evaluation){.flash = {how.flash.tolerance, 0, how.flash.method}};
    mf_evaluation_counts counts = {0};
    if (!apply_update(newton, report->iteration, error) ||
        !evaluate_iterate(newton, how, &counts, error) ||
        !mf_system_assemble(newton->system, newton->state, newton->dt, true, error))
        return error->status == MF_FAILED ? MF_UNSOLVED : MF_BROKEN;
    report->iteration++;
    report->phase_changes = counts.phase_changes;
    report->flash_failures = counts.unconverged;
    double spent = (double)(mf_pool_spent(newton->system->pool).iterations - flash_iterations);
    mf_ranks_sum(&spent, 1);
    report->flash_iterations = (int64_t)spent;
    report->seconds = mf_now() - start;
    return MF_SOLVED;
}

static bool has_converged(const mf_newton *newton, const mf_residuals *residuals,
                          const mf_residuals *previous, const mf_decision *decision,
                          const mf_implicit_step *step, int iterations)
{
    if (newton->options.preset == MF_PRESET_PAPER)
        return mf_converged_as_published(&newton->options, residuals, previous, &newton->update,
                                         newton->state, newton->system->model);
    double local_tolerance = decision->equilibrate ? decision->flash.tolerance : 0;
    return mf_converged_by_scaled_residual(&newton->options, residuals, local_tolerance,
                                           newton->system, step, iterations);
}

/* MF_SOLVED means only that the iteration may go on. */
static mf_outcome consult(const mf_newton *newton, const mf_residuals *residuals, bool gives_up,
                          mf_report *report, mf_decision *decision, mf_error *error)
{
    if (!residuals->finite || gives_up || report->iteration == newton->options.iteration_limit) {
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

/* Moves the state by the step's guess, as by an update, and flashes it as the last iterate was. */
static bool start_from_guess(mf_newton *newton, const double *guess, mf_error *error)
{
    const mf_state *state = newton->state;
    memcpy(newton->update.dX, guess, (size_t)state->n_cells * state->n_x * sizeof *guess);
    mf_evaluation how = {.flash = state->request.flash};
    mf_evaluation_counts counts;
    return apply_update(newton, 0, error) && evaluate_iterate(newton, how, &counts, error);
}

/* The lowest mean residual that was a gain, and the iterations since. */
typedef struct {
    double best;
    int since;
} progress;

/* The first update often raises the residual, so the count starts after it. */
static bool is_hopeless(progress *seen, const mf_residuals *residuals, int iteration)
{
    if (iteration > 1 && !(residuals->mean < least_gain * seen->best))
        return ++seen->since >= ITERATIONS_TO_GAIN;
    *seen = (progress){residuals->mean, 0};
    return false;
}

static void note_slow_iteration(const mf_newton *newton)
{
    double residual = 0;
    mf_index cell = mf_worst_cell(newton->system, &residual);
    bool has_changed = newton->state->phases[cell] != newton->update.phases[cell];
    mf_trouble_count(newton->trouble, cell, residual, has_changed);
}

mf_outcome mf_newton_solve(mf_newton *newton, const mf_implicit_step *step, mf_error *error)
{
    mf_report report = {.time = step->time,
                        .dt = step->dt,
                        .step = step->totals.steps,
                        .n_equations = newton->state->n_x};
    newton->dt = step->implicit_dt;
    if (step->guess && !start_from_guess(newton, step->guess, error))
        return error->status == MF_FAILED ? MF_UNSOLVED : MF_BROKEN;
    if (!mf_system_assemble(newton->system, newton->state, newton->dt, true, error))
        return MF_BROKEN;
    mf_residuals residuals = mf_measure_residuals(&newton->options, newton->system, newton->state);
    progress seen = {0};
    /* Always one iteration at least, or a slow change would never begin. */
    for (;;) {
        mf_decision decision;
        bool gives_up = step->may_give_up && is_hopeless(&seen, &residuals, report.iteration);
        mf_outcome outcome = consult(newton, &residuals, gives_up, &report, &decision, error);
        if (outcome == MF_SOLVED)
            outcome = iterate(newton, &decision, &report, error);
        if (outcome != MF_SOLVED)
            return outcome;
        mf_residuals previous = residuals;
        residuals = mf_measure_residuals(&newton->options, newton->system, newton->state);
        if (has_converged(newton, &residuals, &previous, &decision, step, report.iteration))
            return MF_SOLVED;
        if (report.iteration >= SLOW_ITERATION)
            note_slow_iteration(newton);
    }
}
