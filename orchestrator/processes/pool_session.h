/* A pool for the length of one task, for the commands that need no flow solver. */
#ifndef MF_POOL_SESSION_H
#define MF_POOL_SESSION_H

#include "orchestrator/processes/programs.h"
#include "protocol/flash/client.h"

/* Gets ZeroMQ's context and the options for mf_pool_open, and closes what it opens. */
typedef bool mf_pool_task(void *user, void *context, const mf_pool_options *options,
                          mf_error *error);

/* Starts the pool of the plan for `fluid`, does the task, and ends the processes. */
bool mf_pool_session(const mf_pool_plan *plan, mf_value *fluid, mf_pool_task *task, void *user,
                     mf_error *error);

#endif
