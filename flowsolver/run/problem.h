/* A case, read and checked, with its fluid open in the pool and its model cut down to this rank's
 * part. */
#ifndef MF_PROBLEM_H
#define MF_PROBLEM_H

#include "flowsolver/model/model.h"
#include "flowsolver/solver/time/schedule.h"
#include "protocol/flash/client.h"

typedef struct {
    mf_pool *pool;
    mf_model model;
    mf_newton_options options;
    mf_schedule schedule;
    double checkpoint_interval; /* s of wall time */
} mf_problem;

/* Rewrites `settings` into those in force. `context` is ZeroMQ's; the case fills in the `pool`'s
 * batch size and timeout. `resumed` is the folder of a run that goes on, or NULL. Free the
 * problem whether or not this succeeds. */
bool mf_problem_read(mf_problem *problem, mf_value *settings, void *context, mf_pool_options pool,
                     const char *resumed, mf_error *error);
void mf_problem_free(mf_problem *problem);

#endif
