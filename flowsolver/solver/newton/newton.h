/* Newton's method on the balances of one backward-Euler step. All ranks call these functions
 * together, and come to the same outcome. */
#ifndef MF_NEWTON_H
#define MF_NEWTON_H

#include "flowsolver/solver/newton/convergence.h"
#include "flowsolver/solver/newton/limits.h"
#include "flowsolver/state/evaluate.h"

/* Whoever decides how to treat the next iterate. */
typedef struct {
    bool (*decide)(void *user, const mf_report *report, mf_decision *decision, mf_error *error);
    void *user;
} mf_policy_link;

typedef struct {
    int64_t solves, linear_iterations;
    double assembly_seconds, linear_seconds;
} mf_newton_costs;

typedef struct {
    mf_newton_options options;
    const mf_model *model;
    mf_pool *pool;
    mf_policy_link policy;

    mf_state state;
    mf_system system;
    mf_update update;
    mf_cell_past *pasts;
    mf_linear_solver *linear;
    double *right_side, *stage_room; /* for linear_step.c */
    mf_newton_costs costs;           /* since the start */
} mf_newton;

typedef enum {
    MF_SOLVED,
    MF_UNSOLVED, /* the error says why; a shorter step may do, from a restored state */
    MF_STOPPED,  /* by the adviser */
    MF_BROKEN    /* the error says why; the run cannot go on */
} mf_outcome;

/* The first four members must be set and the rest zero. Free it whether or not this succeeds. */
bool mf_newton_init(mf_newton *newton, mf_error *error);
void mf_newton_free(mf_newton *newton);

/* mf_evaluate on Newton's state, with the time counted. */
bool mf_newton_evaluate(mf_newton *newton, const mf_evaluation *how, mf_evaluation_counts *counts,
                        mf_error *error);
/* The same at X and Y as they stand, with no local iterations for the cells. */
bool mf_newton_linearise(mf_newton *newton, mf_error *error);
/* Likewise mf_system_assemble. */
bool mf_newton_assemble(mf_newton *newton, double dt, bool with_jacobian, mf_error *error);

/* Solves for the state `dt` after `time` [s], from the state at hand, which must be evaluated. The
 * system's old stores and `material_balance` stand at `time`. On MF_SOLVED the system is assembled.
 */
mf_outcome mf_newton_solve(mf_newton *newton, const mf_material_balance *material_balance,
                           double time, double dt, mf_error *error);

#endif
