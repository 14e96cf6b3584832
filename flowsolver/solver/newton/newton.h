/* Newton's method on the balances of one backward-Euler step. All ranks call these functions
 * together, and come to the same outcome. */
#ifndef MF_NEWTON_H
#define MF_NEWTON_H

#include "flowsolver/solver/newton/chop.h"
#include "flowsolver/solver/newton/convergence.h"
#include "flowsolver/solver/newton/linear_step.h"
#include "flowsolver/solver/newton/relaxation.h"
#include "flowsolver/solver/newton/trouble.h"

/* Whoever decides how to treat the next iterate. */
typedef struct {
    bool (*decide)(void *user, const mf_report *report, mf_decision *decision, mf_error *error);
    void *user;
} mf_policy_link;

/* Since the start. The safeguards' counts are this rank's. */
typedef struct {
    int64_t solves, linear_iterations;
    int64_t safeguards[MF_SAFEGUARDS];
    double linear_seconds;
} mf_newton_costs;

typedef struct {
    mf_newton_options options;
    mf_policy_link policy;
    /* Borrowed. */
    mf_state *state;
    mf_system *system;
    mf_linear_solver *linear;
    mf_trouble *trouble;

    double dt; /* s, of the step at hand */
    mf_update update;

    mf_relaxation relaxation;
    mf_linear_step linear_step;
    mf_newton_costs costs;
} mf_newton;

typedef enum {
    MF_SOLVED,
    MF_UNSOLVED, /* the error says why; a shorter step may do, from a restored state */
    MF_STOPPED,  /* by the policy */
    MF_BROKEN    /* the error says why; the run cannot go on */
} mf_outcome;

/* The first six members must be set and the rest zero. It must not move afterwards. */
void mf_newton_init(mf_newton *newton);
void mf_newton_free(mf_newton *newton);

/* Solves the step from the state at hand, which must be evaluated. On MF_SOLVED the system is
 * assembled. */
mf_outcome mf_newton_solve(mf_newton *newton, const mf_implicit_step *step, mf_error *error);

#endif
