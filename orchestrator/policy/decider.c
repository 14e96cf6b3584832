#include "orchestrator/policy/decider.h"

#include "protocol/wire/socket.h"

bool mf_decider_open(mf_decider *decider, const mf_policy *policy, mf_supervisor *supervisor,
                     mf_error *error)
{
    *decider = (mf_decider){.policy = policy, .script = {policy, supervisor, NULL}};
    if (policy->kind == MF_POLICY_REPLAY)
        return mf_replay_open(&decider->replay, policy->log, error);
    if (policy->kind != MF_POLICY_SCRIPT)
        return true;
    decider->script.socket = mf_socket_connect(supervisor->context, policy->endpoint, error);
    return decider->script.socket ||
           mf_fail(error, error->status, "equilibration.endpoint: %s", error->text);
}

void mf_decider_close(mf_decider *decider)
{
    mf_replay_close(&decider->replay);
    if (decider->script.socket)
        mf_socket_drop(decider->script.socket);
}

bool mf_decide_iteration(mf_decider *decider, const mf_value *header, const mf_report *report,
                         mf_decision *decision, mf_error *error)
{
    const mf_policy *policy = decider->policy;
    *decision = mf_decide_by_stride(policy, report);
    if (decider->stops)
        decision->action = MF_STOP;
    else if (policy->kind == MF_POLICY_ADAPTIVE)
        *decision = mf_decide_adaptively(&decider->adaptive, policy->usual, report);
    else if (policy->kind == MF_POLICY_REPLAY)
        return mf_replay_decide(&decider->replay, report, decision, error);
    else if (policy->kind == MF_POLICY_SCRIPT)
        return mf_script_ask(&decider->script, header, decision, NULL, error);
    return true;
}

bool mf_decide_step(mf_decider *decider, const mf_value *header, const mf_step_report *step,
                    mf_value **wells, mf_error *error)
{
    if (decider->policy->kind == MF_POLICY_REPLAY && step->accepted)
        return mf_replay_wells(&decider->replay, wells, error);
    if (decider->policy->kind != MF_POLICY_SCRIPT)
        return true;
    mf_decision decision = decider->policy->usual;
    bool ok =
        mf_script_ask(&decider->script, header, &decision, step->accepted ? wells : NULL, error);
    decider->stops = decision.action == MF_STOP;
    return ok;
}
