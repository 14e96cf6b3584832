/* steps.csv and wells.csv, which grow by whole steps as the run goes. */
#ifndef MF_HISTORIES_H
#define MF_HISTORIES_H

#include <stdio.h>

#include "flowsolver/state/state.h"

/* Counts of work, of a run so far or of one step. */
typedef struct {
    int64_t steps, steps_wasted, newton, newton_wasted;
    int64_t linear_iterations, flash_states, flash_iterations;
} mf_work;

typedef struct {
    FILE *steps, *wells;
    mf_work before; /* the run's work when the last row was written */
} mf_histories;

/* Close them whether or not this succeeds. */
bool mf_histories_open(mf_histories *histories, const char *folder, const mf_fluid_info *fluid,
                       mf_error *error);
void mf_histories_close(mf_histories *histories);

/* Adds the step of `dt` that has ended at `time` [s]. `work` is the run's so far. */
bool mf_histories_add(mf_histories *histories, const mf_model *model, const mf_state *state,
                      double time, double dt, const mf_work *work, mf_error *error);

#endif
