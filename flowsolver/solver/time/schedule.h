/* The `time` section of a case, and the times that steps must hit. Times are in seconds. */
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
    double growth;           /* of the length, after a step that Newton found easy */
    double tolerance;        /* on the estimate of the error in time; infinite for none */
    bool chooses_first_step; /* the case gives none, so the physics may shorten it */
    bool steady;             /* the run seeks the steady state, and ends there */
    mf_targets targets;
    mf_preset preset;

    double time;
    size_t next_report, next_change;
    double step; /* the length that the next one would have, were no report time in its way */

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

/* The shortest that a step may be now. */
double mf_shortest_step(const mf_schedule *schedule);
/* Whether the run is at its start, or the case changes at this very time. */
bool mf_schedule_is_at_change(const mf_schedule *schedule);

/* Before its last report time, as at a steady state. */
void mf_schedule_end_here(mf_schedule *schedule);
/* Moves to the end of a step. True if that is a report time. */
bool mf_schedule_move_to(mf_schedule *schedule, double target);

#endif
