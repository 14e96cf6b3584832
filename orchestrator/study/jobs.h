/* Runs the members of a study, several at once. */
#ifndef MF_STUDY_JOBS_H
#define MF_STUDY_JOBS_H

#include "orchestrator/processes/supervisor.h"
#include "orchestrator/study/plan.h"
#include "protocol/wire/keys.h"

typedef struct {
    const mf_study_plan *plan;
    mf_value *records; /* a list, with one for each member */
    const char *folder;
    const char *pool; /* an endpoint */
    mf_keys keys;
    size_t at_once;
    int ranks; /* of each run */
} mf_jobs;

/* Runs the members whose records are not final, and keeps the records and the table up to date. It
 * succeeds even if members fail. When it returns, the runs have ended. */
bool mf_jobs_run(const mf_jobs *jobs, mf_supervisor *supervisor, mf_error *error);

#endif
