/* steps.csv, wells.csv and observations.csv, which grow by whole steps as the run goes, and
 * iterations.csv. */
#ifndef MF_HISTORIES_H
#define MF_HISTORIES_H

#include "flowsolver/io/growing_file.h"
#include "flowsolver/solver/newton/safeguards.h"
#include "flowsolver/state/state.h"

/* Counts of work, of a run so far or of one step. */
typedef struct {
    int64_t steps, steps_wasted, newton, newton_wasted;
    int64_t linear_iterations, flash_states, flash_iterations;
    int64_t safeguards[MF_SAFEGUARDS];
} mf_work;

/* How a step was taken. */
typedef struct {
    double dt;         /* s */
    double error;      /* the estimate of its error in time; 0 if there is none */
    double order;      /* 1, 2 or a blend */
    const char *limit; /* what set its length */
} mf_step_row;

enum { MF_WELLS_CSV, MF_STEPS_CSV, MF_ITERATIONS_CSV, MF_OBSERVATIONS_CSV, MF_HISTORIES };

typedef struct {
    mf_growing_file files[MF_HISTORIES];
    mf_work before; /* the run's work when the last row was written */
    /* A file that was begun without its later columns goes on so. */
    bool has_short_wells, has_short_steps;
} mf_histories;

/* Keeps so many `bytes` of each, and starts one with none. observations.csv stays closed if it has
 * neither bytes nor points. Close them even after a failure. */
bool mf_histories_open(mf_histories *histories, const char *folder, const mf_model *model,
                       const int64_t bytes[MF_HISTORIES], mf_error *error);
void mf_histories_close(mf_histories *histories);

/* Adds the step that has ended at `time` [s]. `work` is the run's so far. The
 * piece of observations.csv goes out with it. */
bool mf_histories_add(mf_histories *histories, const mf_model *model, const mf_state *state,
                      double time, const mf_step_row *row, const mf_work *work, mf_error *error);
bool mf_histories_sync(const mf_histories *histories, mf_error *error);

/* MF_BAD_INPUT unless a row of each ends after so many `bytes`. Writes nothing. */
bool mf_histories_reach(const char *folder, const int64_t bytes[MF_HISTORIES], mf_error *error);

#endif
