/* The `solver` section of a case. */
#ifndef MF_NEWTON_OPTIONS_H
#define MF_NEWTON_OPTIONS_H

#include "flowsolver/linear/linear.h"
#include "flowsolver/solver/newton/safeguards.h"

typedef enum { MF_PRESET_FAST, MF_PRESET_PAPER } mf_preset;

typedef struct {
    mf_preset preset;           /* chooses the criterion and the update, and the defaults below */
    double tolerance;           /* on the balances; convergence.c says how they are measured */
    bool carries_residuals;     /* into the next step; `tolerance` is then looser than the case's */
    double increment_tolerance; /* of the published criterion only */
    int iteration_limit;
    mf_safeguard_set safeguards; /* none under `paper` */
    mf_linear_method linear;
    double linear_tolerance; /* the reduction of the residual that an iterative solve must reach */
} mf_newton_options;

/* `has_fixed_steps` says whether the case gives `step_ends`. */
mf_newton_options mf_newton_options_read(mf_value *section, bool has_fixed_steps);

#endif
