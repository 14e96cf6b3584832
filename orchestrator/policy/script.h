/* The `script` policy: another process decides. docs/protocol.md is the specification. */
#ifndef MF_SCRIPT_H
#define MF_SCRIPT_H

#include "orchestrator/policy/policy.h"
#include "orchestrator/processes/supervisor.h"

typedef struct {
    const mf_policy *policy;
    mf_supervisor *supervisor; /* keeps watching the children while we wait */
    void *socket;
} mf_script;

/* Sends the script the header of a `report` or a `step`. `decision` holds the default on entry, and
 * is updated from the answer. Well controls, if any, go to `*wells`, which the caller frees. With a
 * NULL `wells` they are an error. */
bool mf_script_ask(const mf_script *script, const mf_value *question, mf_decision *decision,
                   mf_value **wells, mf_error *error);

#endif
