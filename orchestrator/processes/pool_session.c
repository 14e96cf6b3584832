#include "orchestrator/processes/pool_session.h"

#include <stdlib.h>

static bool in_trouble(void *user)
{
    mf_supervisor *supervisor = user;
    mf_error unheeded;
    mf_supervisor_wait(supervisor, NULL, 0);
    return supervisor->signal || !mf_supervisor_check(supervisor, &unheeded);
}

bool mf_pool_session(const mf_pool_plan *plan, mf_value *fluid, mf_pool_task *task, void *user,
                     mf_error *error)
{
    mf_supervisor supervisor;
    if (!mf_supervisor_open(&supervisor, MF_DEFAULT_PATIENCE, error))
        return false;
    char *endpoint = mf_start_pool(&supervisor, plan, fluid, error);
    mf_pool_options options = {.endpoint = endpoint,
                               .keys = plan->keys,
                               .timeout = supervisor.timeout,
                               .standing = plan->standing != NULL,
                               .interrupted = in_trouble,
                               .user = &supervisor};
    bool ok = endpoint && task(user, supervisor.context, &options, error);
    mf_supervisor_wait(&supervisor, NULL, 0);
    if (supervisor.signal)
        ok = mf_supervisor_interruption(&supervisor, error);
    else if (!ok && error->status == MF_LOST)
        mf_supervisor_check(&supervisor, error); /* a child's death is the likelier cause */
    ok = ok && mf_supervisor_stop(&supervisor, error);
    mf_supervisor_close(&supervisor);
    free(endpoint);
    return ok;
}
