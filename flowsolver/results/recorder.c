#include "flowsolver/results/recorder.h"

#include <string.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/results/iterations.h"
#include "flowsolver/results/observed.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"

static bool begin_histories(mf_recorder *recorder, const char *folder, const mf_state *state,
                            const int64_t bytes[MF_HISTORIES], mf_error *error)
{
    if (!mf_histories_open(&recorder->histories, folder, recorder->model, bytes, error))
        return false;
    mf_growing_file *observed = &recorder->histories.files[MF_OBSERVATIONS_CSV];
    if (!observed->piece || observed->bytes > 0)
        return true;
    mf_observed_header(observed->piece, &recorder->latest);
    if (recorder->latest.time == 0)
        mf_observed_rows(observed->piece, &recorder->model->observations, state, 0);
    return mf_growing_commit(observed, error);
}

static bool open_histories(mf_recorder *recorder, const char *folder, const mf_state *state,
                           const int64_t bytes[MF_HISTORIES], mf_error *error)
{
    return mf_ranks_agree(mf_rank() > 0 || begin_histories(recorder, folder, state, bytes, error),
                          error);
}

bool mf_recorder_open(mf_recorder *recorder, const char *folder, const mf_model *model,
                      const mf_state *state, const mf_fields *fields, mf_error *error)
{
    double start = mf_now();
    recorder->model = model;
    mf_cell_values_init(&recorder->latest, model, fields);
    mf_cell_values_update(&recorder->latest, state, 0);
    if (open_histories(recorder, folder, state, (int64_t[MF_HISTORIES]){0}, error))
        recorder->snapshots =
            mf_snapshots_open(folder, model->grid, model->wells, model->n_wells, error);
    recorder->unsaved = recorder->snapshots != NULL;
    recorder->seconds += mf_now() - start;
    return recorder->snapshots && mf_recorder_save(recorder, error);
}

bool mf_recorder_reopen(mf_recorder *recorder, const char *folder, const mf_model *model,
                        const mf_state *state, const mf_fields *fields, double time,
                        const mf_work *work, const mf_record_extent *extent, mf_error *error)
{
    double start = mf_now();
    mf_cell_values *latest = &recorder->latest;
    recorder->model = model;
    mf_cell_values_init(latest, model, fields);
    mf_cell_values_update(latest, state, time);
    /* The first row also counts the flash of the initial state. */
    if (work->steps > 0)
        recorder->histories.before = *work;
    if (open_histories(recorder, folder, state, extent->bytes, error))
        recorder->snapshots = mf_snapshots_reopen(folder, model->grid, model->wells, model->n_wells,
                                                  extent->snapshot_times, extent->n_snapshots,
                                                  latest->list, latest->count, error);
    recorder->unsaved =
        recorder->snapshots && extent->snapshot_times[extent->n_snapshots - 1] < time;
    recorder->seconds += mf_now() - start;
    return recorder->snapshots != NULL;
}

void mf_recorder_measure(const mf_recorder *recorder, mf_record_extent *extent)
{
    for (int k = 0; k < MF_HISTORIES; k++)
        extent->bytes[k] = recorder->histories.files[k].bytes;
    size_t count = 0;
    const double *times = mf_snapshots_times(recorder->snapshots, &count);
    if (count == extent->n_snapshots)
        return;
    free(extent->snapshot_times);
    extent->snapshot_times = memcpy(mf_alloc(count, sizeof *times), times, count * sizeof *times);
    extent->n_snapshots = count;
}

void mf_recorder_close(mf_recorder *recorder)
{
    mf_snapshots_close(recorder->snapshots);
    mf_histories_close(&recorder->histories);
    mf_cell_values_free(&recorder->latest);
}

bool mf_recorder_add_step(mf_recorder *recorder, const mf_state *state, double time,
                          const mf_step_row *row, const mf_work *work, mf_error *error)
{
    double start = mf_now();
    bool ok = true;
    if (mf_rank() == 0) {
        mf_observed_rows(recorder->histories.files[MF_OBSERVATIONS_CSV].piece,
                         &recorder->model->observations, state, time);
        ok = mf_histories_add(&recorder->histories, recorder->model, state, time, row, work, error);
    }
    ok = mf_ranks_agree(ok, error);
    if (ok) {
        mf_cell_values_update(&recorder->latest, state, time);
        recorder->unsaved = true;
    }
    recorder->seconds += mf_now() - start;
    return ok;
}

bool mf_recorder_add_iteration(mf_recorder *recorder, const mf_report *report,
                               const mf_decision *decision, mf_error *error)
{
    double start = mf_now();
    mf_growing_file *log = &recorder->histories.files[MF_ITERATIONS_CSV];
    if (mf_rank() == 0)
        mf_iterations_row(log->piece, recorder->model, report, decision);
    bool ok = mf_ranks_agree(mf_rank() > 0 || mf_growing_commit(log, error), error);
    recorder->seconds += mf_now() - start;
    return ok;
}

bool mf_recorder_save(mf_recorder *recorder, mf_error *error)
{
    if (!recorder->unsaved)
        return true;
    double start = mf_now();
    const mf_cell_values *latest = &recorder->latest;
    recorder->unsaved = false;
    bool ok =
        mf_snapshots_write(recorder->snapshots, latest->time, latest->list, latest->count, error);
    recorder->seconds += mf_now() - start;
    return ok;
}
