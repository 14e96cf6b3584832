/* The `script` policy: another process decides. docs/protocol.md is the specification. */
#ifndef MF_SCRIPT_H
#define MF_SCRIPT_H

#include "orchestrator/policy/policy.h"
#include "orchestrator/processes/supervisor.h"

typedef struct {
    const mf_policy *policy;
    mf_supervisor *supervisor; /* goes on watching while the script thinks */
    void *socket;
} mf_script;

/* Passes on the header of a `report` or a `step`, and amends `decision`, which comes as the
 * default, by the answer. Its well controls, if any, go to `*wells` for the caller to free; with a
 * NULL `wells` they are an error. */
bool mf_script_ask(const mf_script *script, const mf_value *question, mf_decision *decision,
                   mf_value **wells, mf_error *error);

#endif
