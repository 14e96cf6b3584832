/* The results that the flow solver writes into a run's folder. All ranks make the same calls and
 * get the same answers. Rank 0 has the cells of all wells and points, and keeps the histories. */
#ifndef MF_RECORDER_H
#define MF_RECORDER_H

#include "flowsolver/results/cell_values.h"
#include "flowsolver/results/histories.h"
#include "protocol/control/control.h"

/* Zeroed is closed. */
typedef struct {
    const mf_model *model;
    mf_snapshots *snapshots;
    mf_histories histories;
    mf_cell_values latest; /* of the last accepted step */
    bool unsaved;          /* no snapshot holds them */
    double seconds;        /* spent here */
} mf_recorder;

/* How far the files have come. */
typedef struct {
    int64_t bytes[MF_HISTORIES];
    double *snapshot_times; /* s; for the holder to free */
    size_t n_snapshots;

} mf_record_extent;

/* Writes the initial state too, with those `fields` that are for output. Close the recorder whether
 * or not this succeeds. */
bool mf_recorder_open(mf_recorder *recorder, const char *folder, const mf_model *model,
                      const mf_state *state, const mf_fields *fields, mf_error *error);
/* Instead: drops all past `extent`, which the files had when `work` had led to `state` at `time`.
 */
bool mf_recorder_reopen(mf_recorder *recorder, const char *folder, const mf_model *model,
                        const mf_state *state, const mf_fields *fields, double time,
                        const mf_work *work, const mf_record_extent *extent, mf_error *error);
void mf_recorder_close(mf_recorder *recorder);

/* Updates `extent`, which is zeroed or an earlier one of the same run. */
void mf_recorder_measure(const mf_recorder *recorder, mf_record_extent *extent);

/* Notes the accepted step that has ended at `time` [s]. */
bool mf_recorder_add_step(mf_recorder *recorder, const mf_state *state, double time,
                          const mf_step_row *row, const mf_work *work, mf_error *error);
bool mf_recorder_add_iteration(mf_recorder *recorder, const mf_report *report,
                               const mf_decision *decision, mf_error *error);
/* Writes a snapshot of the last accepted step, unless there is one. */
bool mf_recorder_save(mf_recorder *recorder, mf_error *error);

#endif
