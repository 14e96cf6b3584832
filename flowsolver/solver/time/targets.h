/* `time.targets`: how much any cell should change in one step. */
#ifndef MF_TARGETS_H
#define MF_TARGETS_H

#include "flowsolver/state/state.h"

typedef enum {
    MF_TARGET_PRESSURE,    /* Pa */
    MF_TARGET_TEMPERATURE, /* K */
    MF_TARGET_SATURATION,  /* of any phase */
    MF_TARGET_COMPOSITION, /* any overall mole fraction */
    MF_TARGET_KINDS
} mf_target_kind;

typedef struct {
    double change[MF_TARGET_KINDS]; /* infinite where there is none */
    bool any;
} mf_targets;

/* The change that is largest against its target. */
typedef struct {
    mf_target_kind kind;
    double ratio; /* to the target; 0 without targets */
} mf_step_change;

/* `section` may be NULL. */
mf_targets mf_targets_read(mf_value *section);

/* The cells' values that targets can be set for, for the caller to free; NULL without targets. */
double *mf_target_values(const mf_targets *targets, const mf_state *state);
/* Since they were `before`. */
mf_step_change mf_largest_change(const mf_targets *targets, const double *before,
                                 const mf_state *after);

/* Its key in a case. */
const char *mf_target_name(mf_target_kind kind);

#endif
