/* The `time` section of a case, and the choice of steps. Times are in seconds. */
#ifndef MF_SCHEDULE_H
#define MF_SCHEDULE_H

#include "flowsolver/solver/newton/options.h"
#include "flowsolver/solver/time/targets.h"

typedef struct {
    double *report_times; /* ascending: times that steps must hit, each with a snapshot; the last
                             ends */
    size_t n_report_times;
    bool exact;      /* each report time is one step from the last */
    double *changes; /* ascending: times that steps must hit, and from which they start short */
    size_t n_changes, change_capacity;
    double first_step, min_step, max_step;
    double growth; /* of the length, after a step that Newton found easy */
    mf_targets targets;
    mf_preset preset;

    double time;
    size_t next_report, next_change;
    double step;       /* the length that the next one would have, were no report time in its way */
    int cuts, repeats; /* since the last accepted step: for failing, and for changing too much */
} mf_schedule;

void mf_schedule_read(mf_schedule *schedule, mf_value *section, mf_preset preset);
void mf_schedule_free(mf_schedule *schedule);

/* Adds times at which the case changes, in any order, before the first step. One within a relative
 * 1e-9 of another or of a report time is hit along with that. False if `step_ends` passes over any.
 */
bool mf_schedule_add_changes(mf_schedule *schedule, const double *times, size_t count);

/* Moves a fresh schedule to `time`, with the `step` that was next there. False past the end. */
bool mf_schedule_resume(mf_schedule *schedule, double time, double step);

bool mf_schedule_is_at_report_time(const mf_schedule *schedule);
bool mf_schedule_is_over(const mf_schedule *schedule);
/* Where the next step should end. */
double mf_schedule_target(const mf_schedule *schedule);

/* Whether a solved step that changed the state by `ratio` times the targets is to be taken again.
 * If so, this shortens it. */
bool mf_schedule_repeat(mf_schedule *schedule, double ratio);
/* Moves to the step's end, which Newton reached in so many iterations. True if it was a report
 * time. */
bool mf_schedule_accept(mf_schedule *schedule, int iterations, double ratio);
/* Shortens the next step after a failure. False if it may not be shortened any more. */
bool mf_schedule_cut(mf_schedule *schedule);

#endif
