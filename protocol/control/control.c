#include "protocol/control/control.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>

const char *const mf_action_names[] = {"continue", "cut", "stop", NULL};
const char *const mf_specification_names[] = {"ph", "pT", "auto", NULL};

/* -1 unless the entry is a count that fits an int. */
static int find_count(const mf_value *header, const char *key)
{
    int64_t count = mf_find_integer(header, key, -1);
    return count >= 0 && count < INT_MAX ? (int)count : -1;
}

void mf_report_write(const mf_report *report, mf_value *header)
{
    mf_put(header, "time", mf_value_real(report->time));
    mf_put(header, "dt", mf_value_real(report->dt));
    mf_put(header, "step", mf_value_integer(report->step));
    mf_put(header, "iteration", mf_value_integer(report->iteration));
    mf_put(header, "residual", mf_value_reals(report->residual, (size_t)report->n_equations));
    mf_put(header, "local_residual", mf_value_real(report->local_residual));
    mf_put(header, "phase_changes", mf_value_integer(report->phase_changes));
    mf_put(header, "flash_failures", mf_value_integer(report->flash_failures));
    mf_put(header, "flash_iterations", mf_value_integer(report->flash_iterations));
    mf_put(header, "linear_iterations", mf_value_integer(report->linear_iterations));
    mf_put(header, "seconds", mf_value_real(report->seconds));
}

bool mf_report_read(const mf_value *header, mf_report *report, mf_error *error)
{
    *report = (mf_report){.time = mf_find_real(header, "time", NAN),
                          .dt = mf_find_real(header, "dt", NAN),
                          .step = mf_find_integer(header, "step", -1),
                          .iteration = find_count(header, "iteration"),
                          .local_residual = mf_find_real(header, "local_residual", NAN),
                          .phase_changes = mf_find_integer(header, "phase_changes", 0),
                          .flash_failures = mf_find_integer(header, "flash_failures", 0),
                          .flash_iterations = mf_find_integer(header, "flash_iterations", 0),
                          .linear_iterations = mf_find_integer(header, "linear_iterations", 0),
                          .seconds = mf_find_real(header, "seconds", 0)};
    const mf_value *residual = mf_find_kind(header, "residual", MF_LIST);
    if (!residual || residual->count > MF_MAX_X || !isfinite(report->time + report->dt) ||
        report->step < 0 || report->iteration < 0)
        return mf_fail(error, MF_LOST, "a malformed report");
    report->n_equations = (int)residual->count;
    for (size_t i = 0; i < residual->count; i++)
        report->residual[i] = mf_value_number(residual->items[i], NAN);
    return true;
}

void mf_decision_write(const mf_decision *decision, mf_value *header)
{
    mf_put(header, "action", mf_value_text(mf_action_names[decision->action]));
    mf_put(header, "equilibrate", mf_value_flag(decision->equilibrate));
    mf_put(header, "specification", mf_value_text(mf_specification_names[decision->specification]));
    mf_put(header, "tolerance", mf_value_real(decision->flash.tolerance));
    mf_put(header, "iteration_limit", mf_value_integer(decision->flash.iteration_limit));
    mf_put(header, "method", mf_value_text(mf_method_names[decision->flash.method]));
    if (decision->interrupted)
        mf_put(header, "interrupted", mf_value_flag(true));
}

bool mf_decision_read(const mf_value *header, mf_decision *decision, mf_error *error)
{
    int action = mf_name_index(mf_action_names, mf_find_text(header, "action", NULL));
    int specification =
        mf_name_index(mf_specification_names, mf_find_text(header, "specification", NULL));
    int method = mf_name_index(mf_method_names, mf_find_text(header, "method", NULL));
    int limit = find_count(header, "iteration_limit");
    double tolerance = mf_find_real(header, "tolerance", NAN);
    if (action < 0 || specification < 0 || method < 0 || limit < 0 || !(tolerance >= 0))
        return mf_fail(error, MF_LOST, "a malformed decision");
    *decision = (mf_decision){.action = (mf_action)action,
                              .equilibrate = mf_find_flag(header, "equilibrate", true),
                              .specification = (mf_specification)specification,
                              .flash = {tolerance, limit, (mf_method)method},
                              .interrupted = mf_find_flag(header, "interrupted", false)};
    return true;
}

void mf_step_report_write(const mf_step_report *step, mf_value *header)
{
    mf_put(header, "time", mf_value_real(step->time));
    mf_put(header, "dt", mf_value_real(step->dt));
    mf_put(header, "iterations", mf_value_integer(step->iterations));
    mf_put(header, "accepted", mf_value_flag(step->accepted));
    mf_put(header, "cause", mf_value_text(step->cause));
}

bool mf_step_report_read(const mf_value *header, mf_step_report *step, mf_error *error)
{
    *step = (mf_step_report){.time = mf_find_real(header, "time", NAN),
                             .dt = mf_find_real(header, "dt", NAN),
                             .iterations = find_count(header, "iterations"),
                             .accepted = mf_find_flag(header, "accepted", false)};
    snprintf(step->cause, sizeof step->cause, "%s", mf_find_text(header, "cause", ""));
    return (isfinite(step->time + step->dt) && step->iterations >= 0) ||
           mf_fail(error, MF_LOST, "a malformed step report");
}
