#include "flowsolver/run/attempts.h"

#include <stdio.h>

#include "flowsolver/run/reports.h"
#include "flowsolver/solver/time/time_error.h"
#include "protocol/base/memory.h"

/* Attempts at shorter steps, in search of a starting guess for one that must be taken whole. */
enum { APPROACH_LIMIT = 40 };
/* A run struggles after so many failures in a row; or at this many wasted iterations, and at each
 * fourfold of that, if they are over a fifth of all. */
enum { FAILURES_TOLD = 5, FIRST_WASTE_TOLD = 100 };

static void save_state(mf_simulation *run)
{
    mf_fields live = mf_fields_select(&run->fields, MF_FIELD_ROLLBACK);
    mf_fields_copy(&run->saved_state, &live);
}

static bool roll_back(mf_simulation *run, mf_error *error)
{
    mf_fields live = mf_fields_select(&run->fields, MF_FIELD_ROLLBACK);
    mf_fields_copy(&live, &run->saved_state);
    return mf_system_linearise(&run->system, &run->state, error);
}

static bool has_begun_to_struggle(const mf_simulation *run, const mf_step_report *step)
{
    int64_t all = run->newton.costs.solves, wasted = all - run->newton_accepted,
            told = FIRST_WASTE_TOLD;
    while (told <= wasted - step->iterations)
        told *= 4;
    return (wasted >= told && 5 * wasted > all) || run->step_size.cuts + 1 == FAILURES_TOLD;
}

/* Gives up an attempt for the reason in `error`. After MF_UNSOLVED the state is the saved one, and
 * the error is as it was. */
static mf_outcome discard(mf_simulation *run, mf_step_report *step, mf_error *error)
{
    run->steps_wasted++;
    snprintf(step->cause, sizeof step->cause, "%.255s", error->text);
    if (!roll_back(run, error))
        return MF_BROKEN;
    if (has_begun_to_struggle(run, step)) {
        mf_remark(run,
                  "at t = %g s Newton's method struggles (see \"Convergence\" in the manual); the "
                  "largest residual of a slow iteration was:",
                  step->time);
        mf_trouble_describe(&run->trouble, &run->problem->model, &run->state, run->notes);
    }
    return mf_report_step(run, step, MF_UNSOLVED, error);
}

/* The last step's change of X, at its rate but no more than once. For the caller to free. */
static double *extrapolate(const mf_simulation *run, double dt)
{
    const mf_history *history = &run->history;
    double *guess = mf_alloc((size_t)run->state.n_cells * history->n_x, sizeof *guess);
    double w = fmin(dt / mf_last_dt(history), 1);
    for (mf_index cell = 0; cell < run->state.n_cells; cell++)
        for (int j = 0; j < history->n_x; j++)
            guess[(size_t)cell * history->n_x + j] =
                w * history->value_change[(size_t)cell * history->width + j];
    return guess;
}

static mf_rigour rigour_for(const mf_simulation *run)
{
    const mf_schedule *schedule = &run->problem->schedule;
    if (!run->newton.options.carries_residuals)
        return MF_SOLVE_FULLY;
    bool may_be_last = mf_steady_status_of(&run->steady) != MF_SEEKING && run->step_size.cuts < 2;
    if (may_be_last ||
        mf_schedule_target(schedule) == schedule->report_times[schedule->next_report])
        return MF_SOLVE_TO_REPORT;
    return schedule->steady ? MF_SOLVE_TOWARDS_STEADY : MF_SOLVE_IN_PASSING;
}

static mf_outcome solve_at_order(mf_simulation *run, mf_attempt *step, bool second_order,
                                 const double *guess, mf_error *error)
{
    const mf_schedule *schedule = &run->problem->schedule;
    step->formula =
        mf_implicit_step_for(&run->history, &run->material_balance, step->report.time,
                             step->report.dt, second_order, rigour_for(run), &run->system);
    step->formula.guess = guess;
    step->formula.may_give_up = schedule->preset == MF_PRESET_FAST && !schedule->exact;
    return mf_newton_solve(&run->newton, &step->formula, error);
}

/* Both the second order and the guess need steps that follow the flow. After failures they are
 * dropped, since the last step may be what misleads. */
static mf_outcome attempt(mf_simulation *run, mf_attempt *step, mf_error *error)
{
    const mf_schedule *schedule = &run->problem->schedule;
    bool follows = schedule->preset == MF_PRESET_FAST && isfinite(schedule->tolerance);
    int cuts = run->step_size.cuts;
    int64_t solves = run->newton.costs.solves;
    double *guess = follows && cuts == 0 && mf_last_dt(&run->history) > 0
                        ? extrapolate(run, step->report.dt)
                        : NULL;
    mf_outcome outcome = solve_at_order(run, step, follows && cuts < 2, guess, error);
    free(guess);
    /* BDF2 continues the last step's rate, and so can carry the pressure past the well's limit. */
    if (outcome == MF_SOLVED && step->formula.order > 1 &&
        mf_has_well_stopped(&run->history, &run->state))
        outcome = solve_at_order(run, step, false, NULL, error);
    step->result.iterations = step->report.iterations = (int)(run->newton.costs.solves - solves);
    return outcome == MF_UNSOLVED ? discard(run, &step->report, error) : outcome;
}

static mf_outcome give_up(const mf_step_report *step, mf_error *error)
{
    mf_error_set(error, MF_FAILED, "gave up at t = %g s, on a step of %g s: %s", step->time,
                 step->dt, error->text);
    return MF_BROKEN;
}

static mf_outcome solve_shortening(mf_simulation *run, mf_attempt *step, mf_error *error)
{
    const mf_schedule *schedule = &run->problem->schedule;
    for (;;) {
        step->report.dt = mf_schedule_target(schedule) - schedule->time;
        mf_outcome outcome = attempt(run, step, error);
        if (outcome != MF_UNSOLVED)
            return outcome;
        if (!mf_step_size_cut(&run->step_size))
            return give_up(&step->report, error);
    }
}

static mf_outcome solve_accurately(mf_simulation *run, mf_attempt *step, mf_error *error)
{
    const mf_schedule *schedule = &run->problem->schedule;
    for (;;) {
        mf_outcome outcome = solve_shortening(run, step, error);
        if (outcome != MF_SOLVED)
            return outcome;
        mf_step_change change = mf_largest_change(&schedule->targets, run->watched, &run->state);
        step->result.change = change.ratio;
        step->result.error = mf_estimate_time_error(&run->history, &run->state, &step->formula) *
                             mf_error_weight(&run->step_size, step->report.dt);
        if (!mf_step_size_repeat(&run->step_size, step->result))
            return MF_SOLVED;
        if (mf_step_size_limit(&run->step_size) == MF_LIMIT_TARGETS)
            mf_error_set(error, MF_FAILED, "the %s changed by %.3g times its target",
                         mf_target_name(change.kind), change.ratio);
        else
            mf_error_set(error, MF_FAILED, "the error in time was %.3g times the tolerance",
                         step->result.error / schedule->tolerance);
        outcome = discard(run, &step->report, error);
        if (outcome != MF_UNSOLVED)
            return outcome;
    }
}

/* Continuation in the step's length: the solution of a shorter step from the same old accumulation
 * is the starting guess for a longer one. */
static mf_outcome solve_whole(mf_simulation *run, mf_attempt *step, mf_error *error)
{
    const mf_schedule *schedule = &run->problem->schedule;
    double dt = mf_schedule_target(schedule) - schedule->time, solved = 0, stride = 1;
    for (int attempts = 1;; attempts++) {
        double share = solved + stride < 1 ? solved + stride : 1;
        step->report.dt = share * dt;
        mf_outcome outcome = attempt(run, step, error);
        if (outcome == MF_SOLVED && share < 1) {
            run->steps_wasted++;
            save_state(run);
            solved = share;
            stride *= 2;
        } else if (outcome != MF_UNSOLVED) {
            return outcome;
        } else if (attempts >= APPROACH_LIMIT) {
            step->report.dt = dt;
            return give_up(&step->report, error);
        } else {
            stride = (share - solved) / 2;
        }
    }
}

mf_outcome mf_solve_step(mf_simulation *run, mf_attempt *step, mf_error *error)
{
    const mf_schedule *schedule = &run->problem->schedule;
    *step = (mf_attempt){.report.time = schedule->time};
    save_state(run);
    return (schedule->exact ? solve_whole : solve_accurately)(run, step, error);
}
