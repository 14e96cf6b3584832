#include "orchestrator/policy/policy.h"

#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

enum { MAX_COUNT = 1000000, ITERATION_LIMIT = 80 };

/* The report of iteration k governs iterate k + 1. */
static mf_decision by_stride(const mf_policy *policy, const mf_report *report)
{
    int next = report->iteration + 1;
    mf_decision decision = policy->usual;
    decision.equilibrate = policy->stride > 0 && (next == 1 || next % policy->stride == 0);
    return decision;
}

static const struct {
    const char *name;
    mf_decision (*decide)(const mf_policy *policy, const mf_report *report);
} policies[] = {{"fixed", by_stride}};

mf_policy mf_policy_read(mf_value *equilibration, bool paper)
{
    const char *names[MF_COUNT(policies) + 1] = {NULL};
    for (size_t i = 0; i < MF_COUNT(policies); i++)
        names[i] = policies[i].name;

    mf_policy policy = {.usual = {.action = MF_GO_ON, .equilibrate = true}};
    mf_flash_options *flash = &policy.usual.flash;
    policy.decide = policies[mf_get_choice(equilibration, "policy", names, 0)].decide;
    policy.usual.specification = (mf_specification)mf_get_choice(
        equilibration, "specification", mf_specification_names, MF_SPEC_PH);
    policy.stride = (int)mf_get_integer(equilibration, "stride", 0, MAX_COUNT, paper ? 3 : 1);
    flash->tolerance =
        mf_get_number(equilibration, "tolerance", MF_UNITLESS, MF_POSITIVE, paper ? 1e-3 : 1e-8);
    flash->iteration_limit =
        (int)mf_get_integer(equilibration, "iteration_limit", 1, 10000, ITERATION_LIMIT);
    flash->method = (mf_method)mf_get_choice(equilibration, "method", mf_method_names,
                                             paper ? MF_METHOD_PAPER : MF_METHOD_FAST);
    return policy;
}
