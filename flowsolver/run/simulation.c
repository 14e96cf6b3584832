#include "flowsolver/run/simulation.h"

#include <stdio.h>

#include "flowsolver/base/threads.h"
#include "flowsolver/model/wells/controls.h"
#include "flowsolver/run/link.h"
#include "flowsolver/run/resume.h"
#include "flowsolver/run/termination.h"
#include "flowsolver/run/totals.h"
#include "flowsolver/solver/time/timetable.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"

/* Attempts at shorter steps, in search of a starting guess for one that must be taken whole. */
enum { APPROACH_LIMIT = 40 };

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

static bool equilibrate_initial_state(mf_simulation *run, mf_method method, mf_error *error)
{
    mf_evaluation how = {.flash = {1e-11, 200, method}, .specification = MF_SPEC_PT};
    mf_evaluation_counts counts;
    if (!mf_system_evaluate(&run->system, &run->state, &how, &counts, error))
        return mf_fail(error, error->status, "at the start: %s", error->text);
    return counts.unconverged == 0 ||
           mf_fail(error, MF_FAILED, "the flash of the initial state did not converge");
}

static bool set_up_solver(mf_simulation *run, mf_error *error)
{
    const mf_problem *problem = run->problem;
    if (!mf_system_init(&run->system, &problem->model, problem->pool, &run->state, error))
        return false;
    run->linear =
        mf_linear_new(&run->system.jacobian, problem->model.grid, problem->options.linear, error);
    if (!run->linear)
        return false;
    run->newton.linear = run->linear;
    mf_newton_init(&run->newton);
    mf_fields restored = mf_fields_select(&run->fields, MF_FIELD_ROLLBACK);
    run->saved_state = mf_fields_clone(&restored);
    return true;
}

static bool begin(mf_simulation *run, mf_method method, mf_error *error)
{
    const mf_model *model = &run->problem->model;
    if (!set_up_solver(run, error))
        return false;
    run->well_news = mf_alloc(model->n_wells, sizeof *run->well_news);
    if (run->resumes)
        return mf_resume(run, error);
    if (!equilibrate_initial_state(run, method, error))
        return false;
    run->material_balance = mf_material_balance_open(&run->system, &run->state);
    if (!mf_recorder_open(&run->recorder, run->folder, model, &run->state, &run->fields, error))
        return false;
    mf_keep_step(run, true);
    return mf_save_kept_step(run, error);
}

/* In the form of an mf_policy_link's function. */
static bool ask_and_log(void *user, const mf_report *report, mf_decision *decision, mf_error *error)
{
    mf_simulation *run = user;
    return mf_link_report(run->link, report, decision, error) &&
           (decision->interrupted ||
            mf_recorder_add_iteration(&run->recorder, report, decision, error));
}

/* Returns `outcome`, unless the orchestrator is lost or stops the run. */
static mf_outcome tell(mf_simulation *run, const mf_step_report *step, mf_outcome outcome,
                       mf_error *error)
{
    mf_message message = {0};
    mf_decision decision;
    mf_step_report_write(step, mf_message_start(&message, "step"));
    mf_put(message.header, "totals", mf_totals(run));
    mf_model *model = &run->problem->model;
    if (step->accepted) {
        mf_put(message.header, "wells", mf_well_readings(model, &run->state));
        mf_put(message.header, "notes",
               mf_well_remarks(model, &run->state, step->time, run->well_news));
    }
    mf_value *wells = NULL;
    bool ok = mf_link_ask(run->link, &message, &decision, step->accepted ? &wells : NULL, error) &&
              mf_controls_apply(model, wells, error);
    mf_value_free(wells);
    if (!ok)
        return MF_BROKEN;
    return decision.action == MF_STOP ? MF_STOPPED : outcome;
}

/* The answer may change wells, so a run that ends without it asks again when it resumes. */
static mf_outcome tell_kept_step(mf_simulation *run, mf_error *error)
{
    const double *unanswered = run->kept.unanswered;
    mf_step_report step = {run->kept.time, unanswered[MF_UNANSWERED_DT],
                           (int)unanswered[MF_UNANSWERED_ITERATIONS], true, ""};
    mf_outcome outcome = tell(run, &step, MF_SOLVED, error);
    if (outcome != MF_BROKEN)
        mf_keep_answer(run);
    return outcome;
}

/* Gives up an attempt for the reason in `error`. After MF_UNSOLVED the state is the saved one, and
 * the error is as it was. */
static mf_outcome discard(mf_simulation *run, mf_step_report *step, mf_error *error)
{
    run->steps_wasted++;
    snprintf(step->cause, sizeof step->cause, "%.255s", error->text);
    return roll_back(run, error) ? tell(run, step, MF_UNSOLVED, error) : MF_BROKEN;
}

static mf_outcome attempt(mf_simulation *run, mf_step_report *step, mf_error *error)
{
    int64_t solves = run->newton.costs.solves;
    mf_outcome outcome =
        mf_newton_solve(&run->newton, &run->material_balance, step->time, step->dt, error);
    step->iterations = (int)(run->newton.costs.solves - solves);
    return outcome == MF_UNSOLVED ? discard(run, step, error) : outcome;
}

static mf_outcome give_up(const mf_step_report *step, mf_error *error)
{
    mf_error_set(error, MF_FAILED, "gave up at t = %g s, on a step of %g s: %s", step->time,
                 step->dt, error->text);
    return MF_BROKEN;
}

static mf_outcome solve_shortening(mf_simulation *run, mf_step_report *step, mf_error *error)
{
    mf_schedule *schedule = &run->problem->schedule;
    for (;;) {
        step->dt = mf_schedule_target(schedule) - schedule->time;
        mf_outcome outcome = attempt(run, step, error);
        if (outcome != MF_UNSOLVED)
            return outcome;
        if (!mf_schedule_cut(schedule))
            return give_up(step, error);
    }
}

/* `change` is that of the step that is solved in the end. */
static mf_outcome solve_within_targets(mf_simulation *run, mf_step_report *step,
                                       mf_step_change *change, mf_error *error)
{
    mf_schedule *schedule = &run->problem->schedule;
    for (;;) {
        mf_outcome outcome = solve_shortening(run, step, error);
        if (outcome != MF_SOLVED)
            return outcome;
        *change = mf_largest_change(&schedule->targets, run->watched, &run->state);
        if (!mf_schedule_repeat(schedule, change->ratio))
            return MF_SOLVED;
        mf_error_set(error, MF_FAILED, "the %s changed by %.3g times its target",
                     mf_target_name(change->kind), change->ratio);
        outcome = discard(run, step, error);
        if (outcome != MF_UNSOLVED)
            return outcome;
    }
}

/* Continuation in the step's length: the solution of a shorter step from the same old accumulation
 * is the starting guess for a longer one. */
static mf_outcome solve_whole(mf_simulation *run, mf_step_report *step, mf_error *error)
{
    const mf_schedule *schedule = &run->problem->schedule;
    double dt = mf_schedule_target(schedule) - schedule->time, solved = 0, stride = 1;
    for (int attempts = 1;; attempts++) {
        double share = solved + stride < 1 ? solved + stride : 1;
        step->dt = share * dt;
        mf_outcome outcome = attempt(run, step, error);
        if (outcome == MF_SOLVED && share < 1) {
            run->steps_wasted++;
            save_state(run);
            solved = share;
            stride *= 2;
        } else if (outcome != MF_UNSOLVED) {
            return outcome;
        } else if (attempts >= APPROACH_LIMIT) {
            step->dt = dt;
            return give_up(step, error);
        } else {
            stride = (share - solved) / 2;
        }
    }
}

static bool follow_timetable(mf_simulation *run, mf_error *error)
{
    double time = run->problem->schedule.time;
    if (!mf_timetable_follow(&run->problem->model, time, &run->state))
        return true;
    /* Twice, for the injectors' pressures to settle. */
    for (int pass = 0; pass < 2; pass++)
        if (!mf_system_linearise(&run->system, &run->state, error))
            return mf_fail(error, error->status, "at the wells' change at t = %g s: %s", time,
                           error->text);
    return true;
}

static mf_outcome advance(mf_simulation *run, mf_error *error)
{
    mf_schedule *schedule = &run->problem->schedule;
    const mf_state *state = &run->state;
    mf_step_report step = {.time = schedule->time};
    mf_system_begin_step(&run->system, state);
    free(run->watched);
    run->watched = mf_watched_values(&schedule->targets, state);
    if (!follow_timetable(run, error))
        return MF_BROKEN;
    save_state(run);
    mf_step_change change = {0};
    mf_outcome outcome = schedule->exact ? solve_whole(run, &step, error)
                                         : solve_within_targets(run, &step, &change, error);
    if (outcome != MF_SOLVED)
        return outcome;

    run->material_balance =
        mf_material_balance_after_step(&run->material_balance, &run->system, step.dt);
    run->newton_accepted += step.iterations;
    bool reports = mf_schedule_accept(schedule, step.iterations, change.ratio);
    mf_work work = mf_work_so_far(run);
    if (!mf_recorder_add_step(&run->recorder, state, schedule->time, step.dt, &work, error) ||
        (reports && !mf_recorder_save(&run->recorder, error)))
        return MF_BROKEN;
    mf_keep_step(run, reports);
    run->kept.unanswered[MF_UNANSWERED_DT] = step.dt;
    run->kept.unanswered[MF_UNANSWERED_ITERATIONS] = step.iterations;
    outcome = tell_kept_step(run, error);
    return outcome == MF_BROKEN || mf_save_if_due(run, reports, error) ? outcome : MF_BROKEN;
}

void mf_simulation_init(mf_simulation *run, mf_problem *problem, const mf_value *settings,
                        void *link, const char *folder)
{
    *run = (mf_simulation){.problem = problem,
                           .link = link,
                           .folder = folder,
                           .newton = {.options = problem->options,
                                      .policy = {ask_and_log, run},
                                      .state = &run->state,
                                      .system = &run->system}};
    mf_threads_choose(problem->model.grid->n_owned);
    mf_state_init(&run->state, &problem->model);
    run->fields = mf_state_fields(&run->state);
    mf_checkpoint_init(&run->kept, &problem->model, &run->fields, settings);
}

void mf_simulation_free(mf_simulation *run)
{
    mf_checkpoint_free(&run->kept);
    mf_recorder_close(&run->recorder);
    mf_newton_free(&run->newton);
    mf_linear_free(run->linear);
    mf_system_free(&run->system);
    mf_state_free(&run->state);
    free(run->well_news);
    free(run->watched);
    mf_fields_free(&run->saved_state);
}

bool mf_simulate(mf_simulation *run, mf_method method, mf_value **totals, mf_error *error)
{
    run->started = run->saved = mf_now();
    mf_defer_termination();
    mf_outcome outcome = begin(run, method, error) ? MF_SOLVED : MF_BROKEN;
    if (outcome == MF_SOLVED && run->kept.unanswered[MF_UNANSWERED_DT] > 0)
        outcome = tell_kept_step(run, error);
    while (outcome == MF_SOLVED && !mf_schedule_is_over(&run->problem->schedule))
        outcome = advance(run, error);

    /* An earlier failure is the one to tell. The checkpoint does not count this last snapshot,
     * which a run that had gone on would not have. */
    mf_error later;
    bool ok = outcome != MF_BROKEN;
    ok = mf_save_kept_step(run, ok ? error : &later) && ok;
    ok = mf_recorder_save(&run->recorder, ok ? error : &later) && ok;
    *totals = mf_totals(run);
    return ok;
}
