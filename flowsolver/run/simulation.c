#include "flowsolver/run/simulation.h"

#include "flowsolver/base/threads.h"

#include "flowsolver/run/attempts.h"
#include "flowsolver/run/reports.h"
#include "flowsolver/run/resume.h"
#include "flowsolver/run/termination.h"
#include "flowsolver/run/totals.h"
#include "flowsolver/solver/time/first_step.h"

#include "flowsolver/solver/time/timetable.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"

/* Coarse steps after which the user is told of them. */
enum { COARSE_STEPS_TOLD = 10 };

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

static bool restart(mf_simulation *run, mf_error *error)
{
    double length = INFINITY;
    if (run->problem->schedule.chooses_first_step &&
        !mf_first_step_length(&run->system, &run->state, &length, error))
        return false;
    mf_step_size_restart(&run->step_size, length);
    mf_history_forget(&run->history);
    return true;
}

static bool begin_step(mf_simulation *run, mf_error *error)
{
    const mf_schedule *schedule = &run->problem->schedule;
    mf_system_begin_step(&run->system, &run->state);
    free(run->watched);
    run->watched = mf_target_values(&schedule->targets, &run->state);
    if (!follow_timetable(run, error))
        return false;
    mf_history_begin_step(&run->history, &run->system, &run->state);

    return !mf_schedule_is_at_change(schedule) || restart(run, error);
}

static void note_step(mf_simulation *run, const mf_attempt *step)
{
    mf_material_balance after = mf_material_balance_after_step(&step->formula.totals, &run->system,
                                                               step->formula.implicit_dt);
    mf_history_end_step(&run->history, &run->system, &run->state, &step->formula,
                        &run->material_balance, &after);
    if (mf_step_is_first(&run->step_size))
        mf_history_forget(&run->history);
    run->material_balance = after;
    run->newton_accepted += step->report.iterations;
}

/* Returns whether the step has ended at a report time. */
static bool choose_next_step(mf_simulation *run, const mf_attempt *step)
{
    double told = mf_coarse_steps_so_far(&run->step_size).count;
    bool reports = mf_step_size_accept(&run->step_size, step->result);
    mf_coarse_steps coarse = mf_coarse_steps_so_far(&run->step_size);
    if (coarse.count == COARSE_STEPS_TOLD && told < coarse.count)
        mf_remark(run,
                  "since t = %g s the flow has changed too fast to follow at a bounded cost, so "
                  "some steps miss time.tolerance; steps.csv marks them `cost`, and a lower "
                  "tolerance or max_step resolves more",
                  coarse.from);
    return reports;
}

static bool end_with_mean_state(mf_simulation *run, mf_error *error)
{
    double span = mf_steady_take_mean(&run->steady, &run->state);
    mf_remark(run,
              "the flow keeps oscillating, so there is no steady state; the last snapshot is its "
              "mean over the last %g s, and slower parts of the field may not have settled. The "
              "largest residual of a slow iteration was:",
              span);
    mf_evaluation how = {.flash = {1e-10, 200, MF_METHOD_FAST}};
    mf_evaluation_counts counts;
    if (!mf_system_evaluate(&run->system, &run->state, &how, &counts, error))
        return false;
    mf_trouble_describe(&run->trouble, &run->problem->model, &run->state, run->notes);
    return true;
}

/* Ends the schedule if no more steps are needed. */
static bool seek_steady_state(mf_simulation *run, const mf_implicit_step *step, mf_error *error)
{
    mf_schedule *schedule = &run->problem->schedule;
    if (!schedule->steady || schedule->next_change < schedule->n_changes)
        return true;
    mf_steady_status status =
        mf_steady_judge(&run->steady, &run->history, &run->state, step, run->newton.costs.solves);
    if (status < MF_STEADY && mf_schedule_is_over(schedule))
        mf_remark(run, "the run has come to its end before a steady state");
    if (status >= MF_STEADY)
        mf_schedule_end_here(schedule);
    return status != MF_OSCILLATING || end_with_mean_state(run, error);
}

static mf_outcome advance(mf_simulation *run, mf_error *error)
{
    const mf_schedule *schedule = &run->problem->schedule;
    mf_attempt step;
    mf_outcome outcome = begin_step(run, error) ? mf_solve_step(run, &step, error) : MF_BROKEN;
    if (outcome != MF_SOLVED)
        return outcome;
    note_step(run, &step);
    mf_step_row row = {.dt = step.report.dt,
                       .error = step.result.error,
                       .order = step.formula.order,
                       .limit = mf_step_limit_names[mf_step_size_limit(&run->step_size)]};
    bool reports = choose_next_step(run, &step);
    if (!seek_steady_state(run, &step.formula, error))
        return MF_BROKEN;
    reports |= mf_schedule_is_over(schedule);
    mf_work work = mf_work_so_far(run);
    if (!mf_recorder_add_step(&run->recorder, &run->state, schedule->time, &row, &work, error) ||
        (reports && !mf_recorder_save(&run->recorder, error)))
        return MF_BROKEN;
    mf_keep_step(run, reports);
    run->kept.unanswered[MF_UNANSWERED_DT] = step.report.dt;
    run->kept.unanswered[MF_UNANSWERED_ITERATIONS] = step.report.iterations;
    outcome = mf_report_kept_step(run, error);
    return outcome == MF_BROKEN || mf_save_if_due(run, reports, error) ? outcome : MF_BROKEN;
}

void mf_simulation_init(mf_simulation *run, mf_problem *problem, const mf_value *settings,
                        void *link, const char *folder)
{
    *run = (mf_simulation){.problem = problem,
                           .link = link,
                           .folder = folder,
                           .notes = mf_value_new(MF_LIST),
                           .newton = {.options = problem->options,
                                      .policy = {mf_report_iteration, run},
                                      .state = &run->state,
                                      .system = &run->system,
                                      .trouble = &run->trouble}};
    mf_threads_choose(problem->model.grid->n_owned);
    mf_state_init(&run->state, &problem->model);
    run->fields = mf_state_fields(&run->state);
    mf_history_init(&run->history, &problem->model, &run->state, &run->fields);
    mf_step_size_init(&run->step_size, &problem->schedule, &run->fields);
    mf_trouble_init(&run->trouble, &run->fields);
    if (problem->schedule.steady)
        mf_steady_init(&run->steady, run->state.n_x, &run->fields);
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
    mf_history_free(&run->history);
    mf_step_size_free(&run->step_size);
    mf_trouble_free(&run->trouble);
    mf_steady_free(&run->steady);
    mf_value_free(run->notes);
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
        outcome = mf_report_kept_step(run, error);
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
