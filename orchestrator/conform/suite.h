/* What the checks share. docs/commands.md says what each demands. */
#ifndef MF_SUITE_H
#define MF_SUITE_H

#include "orchestrator/conform/conform.h"
#include "orchestrator/conform/finding.h"

typedef struct {
    mf_conform_options options; /* with the defaults filled in */
    FILE *out;
    mf_value *fluid;
    void *context;
    mf_pool_options pool_options;
    mf_pool *pool;
    mf_sample held;   /* solved pT flashes */
    mf_sample states; /* solved cold ph flashes; the even cells are the same states as `held` */
    int checks, failures;
} mf_suite;

void mf_suite_report(mf_suite *suite, const mf_finding *finding);

/* Settles the ranges, and draws and solves `held` and `states`. */
bool mf_suite_draw(mf_suite *suite, mf_error *error);

/* A check reports its findings. It returns false only if the pool gives no valid reply. */
typedef bool mf_check_function(mf_suite *suite, mf_error *error);

/* check_protocol.c */
mf_check_function mf_check_description, mf_check_refusals, mf_check_arrays, mf_check_independence;
/* check_bad_states.c */
mf_check_function mf_check_bad_states;
/* check_results.c */
mf_check_function mf_check_statuses, mf_check_bounds, mf_check_balances;
/* check_derivatives.c */
mf_check_function mf_check_derivatives;
/* check_blocks.c */
mf_check_function mf_check_blocks;
/* check_paths.c */
mf_check_function mf_check_round_trip, mf_check_warm_starts;

/* The suite's states, unsolved, with X_j moved by `share` of its scale. */
mf_sample mf_suite_shifted(const mf_suite *suite, int j, double share);

#endif
