/* Following the schedules of wells and heat sources through a run. Times are in seconds. */
#ifndef MF_TIMETABLE_H
#define MF_TIMETABLE_H

#include "flowsolver/solver/time/schedule.h"
#include "flowsolver/state/state.h"

/* Has the steps hit every change, or leaves a diagnostic on the `time` section that they cannot. */
void mf_timetable_announce(const mf_model *model, mf_schedule *schedule, mf_value *section);

/* Puts in force the periods of the step that begins at `time`. Returns whether a well's injection
 * state has changed, so that `state`, which may be NULL, must be evaluated again. */
bool mf_timetable_follow(mf_model *model, double time, mf_state *state);

/* Puts in force those of the step that has ended at `time`. */
void mf_timetable_resume(mf_model *model, double time);

#endif
