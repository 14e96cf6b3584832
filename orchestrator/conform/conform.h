/* One suite for any backend or running worker, through the protocol. */
#ifndef MF_CONFORM_H
#define MF_CONFORM_H

#include <stdio.h>

#include "orchestrator/processes/programs.h"

/* Zeros choose the defaults. */
typedef struct {
    const char *fluid_path;
    const char *const *overrides; /* NULL-terminated */
    mf_pool_plan pool;
    double p_range[2], T_range[2]; /* of the states: Pa, K */
    int states, seed;
    double accuracy; /* to which the model obeys its own identities */
} mf_conform_options;

/* Prints a line for each check. If any fails, the error is MF_FAILED. */
bool mf_conform(const mf_conform_options *options, FILE *out, mf_error *error);

#endif
