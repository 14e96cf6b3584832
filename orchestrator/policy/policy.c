#include "orchestrator/policy/policy.h"

#include "protocol/settings/settings.h"

enum { MAX_COUNT = 1000000, ITERATION_LIMIT = 80, MAX_ITERATION_LIMIT = 10000 };

static const double usual_timeout = 60; /* s */

/* The keys of one policy may stay in a case that is run with another. */
static void read_sources(mf_policy *policy, mf_value *section)
{
    if (policy->kind == MF_POLICY_REPLAY || mf_get(section, "log"))
        policy->log = mf_as_path(mf_require(section, "log"));
    if (policy->kind == MF_POLICY_SCRIPT || mf_get(section, "endpoint"))
        policy->endpoint = mf_get_text(section, "endpoint", NULL);
    if (policy->kind == MF_POLICY_SCRIPT || mf_get(section, "timeout"))
        policy->timeout = mf_get_number(section, "timeout", MF_TIME, MF_POSITIVE, usual_timeout);
}

mf_policy mf_policy_read(mf_value *equilibration, bool paper)
{
    static const char *const names[] = {"fixed", "adaptive", "replay", "script", NULL};
    mf_policy policy = {.usual = {.action = MF_GO_ON, .equilibrate = true}};
    mf_flash_options *flash = &policy.usual.flash;
    policy.kind = (mf_policy_kind)mf_get_choice(equilibration, "policy", names, MF_POLICY_FIXED);
    policy.usual.specification = (mf_specification)mf_get_choice(
        equilibration, "specification", mf_specification_names, MF_SPEC_PH);
    policy.stride = (int)mf_get_integer(equilibration, "stride", 0, MAX_COUNT, paper ? 3 : 1);
    bool loose = paper && policy.kind != MF_POLICY_ADAPTIVE;
    flash->tolerance =
        mf_get_number(equilibration, "tolerance", MF_UNITLESS, MF_POSITIVE, loose ? 1e-3 : 1e-8);
    flash->iteration_limit = (int)mf_get_integer(equilibration, "iteration_limit", 1,
                                                 MAX_ITERATION_LIMIT, ITERATION_LIMIT);
    flash->method = (mf_method)mf_get_choice(equilibration, "method", mf_method_names,
                                             paper ? MF_METHOD_PAPER : MF_METHOD_FAST);
    read_sources(&policy, equilibration);
    return policy;
}

/* The report of iteration k governs iterate k + 1. */
mf_decision mf_decide_by_stride(const mf_policy *policy, const mf_report *report)
{
    int next = report->iteration + 1;
    mf_decision decision = policy->usual;
    decision.equilibrate = policy->stride > 0 && (next == 1 || next % policy->stride == 0);
    return decision;
}

bool mf_decision_amend(mf_decision *decision, mf_value *keys, mf_error *error)
{
    mf_flash_options *flash = &decision->flash;
    decision->action =
        (mf_action)mf_get_choice(keys, "action", mf_action_names, (int)decision->action);
    decision->equilibrate = mf_get_flag(keys, "equilibrate", decision->equilibrate);
    decision->specification = (mf_specification)mf_get_choice(
        keys, "specification", mf_specification_names, (int)decision->specification);
    flash->tolerance = mf_get_number(keys, "tolerance", MF_UNITLESS, MF_POSITIVE, flash->tolerance);
    flash->iteration_limit = (int)mf_get_integer(keys, "iteration_limit", 0, MAX_ITERATION_LIMIT,
                                                 flash->iteration_limit);
    flash->method = (mf_method)mf_get_choice(keys, "method", mf_method_names, (int)flash->method);
    return mf_settings_validate(keys, error);
}
