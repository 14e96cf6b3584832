/* The `replay` policy: the decisions of an earlier run, from its iterations.csv. A log that does
 * not fit the run is MF_BAD_INPUT. */
#ifndef MF_REPLAY_H
#define MF_REPLAY_H

#include "orchestrator/policy/policy.h"
#include "protocol/text/csv.h"

/* A zeroed struct counts as closed. */
typedef struct {
    char *text;
    mf_csv table;
    size_t next; /* row */
} mf_replay;

/* Reads the whole log, and borrows its `path`. Close it whether or not this succeeds. */
bool mf_replay_open(mf_replay *replay, const char *path, mf_error *error);
void mf_replay_close(mf_replay *replay);

/* For a run that resumes after so many accepted steps. */
void mf_replay_skip(mf_replay *replay, int64_t steps);

/* Overwrites `decision` with the log's next row, which must match this `report`. */
bool mf_replay_decide(mf_replay *replay, const mf_report *report, mf_decision *decision,
                      mf_error *error);
/* The well controls of the step to come, if any, for the caller to free. */
bool mf_replay_wells(const mf_replay *replay, mf_value **wells, mf_error *error);

#endif
