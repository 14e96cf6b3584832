/* A run from its initial state to its end. */
#ifndef MF_SIMULATION_H
#define MF_SIMULATION_H

#include "flowsolver/newton/newton.h"
#include "flowsolver/output/recorder.h"
#include "flowsolver/run/problem.h"

/* X and Y of every point, and the streams' overpressures: enough to come back to a state. */
typedef struct {
    double *X, *Y, *overpressure;
} mf_bookmark;

typedef struct {
    mf_problem *problem;
    void *link; /* the socket to the orchestrator */
    mf_newton newton;
    mf_ledger ledger;
    mf_recorder recorder;
    mf_bookmark fallback; /* where the next attempt starts if this one fails */
    int64_t steps_wasted, newton_accepted;
    double started; /* on mf_now's clock */
} mf_simulation;

/* Runs until the end or until the orchestrator stops it. A failure keeps all accepted steps in
 * `folder`. Either way `*totals` is for the caller to send and free. */
bool mf_simulate(mf_problem *problem, void *link, mf_method method, const char *folder,
                 mf_value **totals, mf_error *error);

#endif
