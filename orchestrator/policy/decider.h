/* The state of a policy during one run. It passes each report to the policy that the case chose. */
#ifndef MF_DECIDER_H
#define MF_DECIDER_H

#include "orchestrator/policy/adaptive.h"
#include "orchestrator/policy/replay.h"
#include "orchestrator/policy/script.h"

/* A zeroed struct counts as closed. */
typedef struct {
    const mf_policy *policy;
    mf_adaptive adaptive;
    mf_replay replay;
    mf_script script;
    bool stops; /* at the next report */
} mf_decider;

/* Borrows `policy` and `supervisor`. Close it even after a failure, and before the supervisor. */
bool mf_decider_open(mf_decider *decider, const mf_policy *policy, mf_supervisor *supervisor,
                     mf_error *error);
void mf_decider_close(mf_decider *decider);

/* `header` is the message that `report` was read from. */
bool mf_decide_iteration(mf_decider *decider, const mf_value *header, const mf_report *report,
                         mf_decision *decision, mf_error *error);
/* The same after a step. If controls change, sets `*wells`, which the caller frees. A decision to
 * stop is deferred to the next report, which comes before any work and gets a row in the log. */
bool mf_decide_step(mf_decider *decider, const mf_value *header, const mf_step_report *step,
                    mf_value **wells, mf_error *error);

#endif
