/* A run from its initial state to its end. */
#ifndef MF_SIMULATION_H
#define MF_SIMULATION_H

#include "flowsolver/equations/wells/readings.h"
#include "flowsolver/results/checkpoint/checkpoint.h"
#include "flowsolver/run/problem.h"
#include "flowsolver/solver/newton/newton.h"
#include "flowsolver/solver/time/bdf2.h"
#include "flowsolver/solver/time/steady.h"
#include "flowsolver/solver/time/step_size.h"

typedef struct {
    mf_problem *problem;
    void *link; /* the socket to the orchestrator */
    const char *folder;
    mf_state state;
    mf_system system;
    mf_linear_solver *linear;
    mf_newton newton;
    mf_history history;
    mf_step_size step_size;
    mf_steady steady; /* zeroed unless the case asks for it */
    mf_trouble trouble;
    mf_fields fields; /* all that change as the run goes */
    mf_material_balance material_balance;
    mf_recorder recorder;
    mf_fields saved_state; /* where the next attempt starts if this one fails */
    double *watched;       /* by the time targets, at the start of the step */
    int64_t steps_wasted, newton_accepted;
    mf_pool_costs earlier_flash; /* what to add to this process's counts */
    mf_checkpoint kept;          /* the last accepted step */
    bool resumes, kept_is_unsaved;
    double started, saved;   /* on mf_now's clock; the latter is of the last checkpoint */
    mf_value *notes;         /* a list of remarks for the next report */
    mf_well_news *well_news; /* for each well */
} mf_simulation;

/* Borrows all but the `settings` in force, and writes nothing. */
void mf_simulation_init(mf_simulation *run, mf_problem *problem, const mf_value *settings,
                        void *link, const char *folder);
void mf_simulation_free(mf_simulation *run);

/* Runs until the end or until the orchestrator stops it. A failure keeps all accepted steps in the
 * folder. Either way `*totals` is for the caller to send and free. */
bool mf_simulate(mf_simulation *run, mf_method method, mf_value **totals, mf_error *error);

#endif
