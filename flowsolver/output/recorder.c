#include "flowsolver/output/recorder.h"

#include "protocol/base/clock.h"

bool mf_recorder_open(mf_recorder *recorder, const char *folder, const mf_model *model,
                      const mf_state *state, mf_error *error)
{
    double start = mf_now();
    recorder->model = model;
    mf_fields_init(&recorder->latest, model);
    mf_fields_copy(&recorder->latest, state, 0);
    if (mf_histories_open(&recorder->histories, folder, model->fluid, error))
        recorder->snapshots = mf_snapshots_open(folder, model->mesh, error);
    recorder->unsaved = recorder->snapshots != NULL;
    recorder->seconds += mf_now() - start;
    return recorder->snapshots && mf_recorder_save(recorder, error);
}

void mf_recorder_close(mf_recorder *recorder)
{
    mf_snapshots_close(recorder->snapshots);
    mf_histories_close(&recorder->histories);
    mf_fields_free(&recorder->latest);
}

bool mf_recorder_add_step(mf_recorder *recorder, const mf_state *state, double time, double dt,
                          const mf_work *work, mf_error *error)
{
    double start = mf_now();
    mf_fields_copy(&recorder->latest, state, time);
    recorder->unsaved = true;
    bool ok = mf_histories_add(&recorder->histories, recorder->model, state, time, dt, work, error);
    recorder->seconds += mf_now() - start;
    return ok;
}

bool mf_recorder_save(mf_recorder *recorder, mf_error *error)
{
    if (!recorder->unsaved)
        return true;
    double start = mf_now();
    const mf_fields *fields = &recorder->latest;
    recorder->unsaved = false;
    bool ok =
        mf_snapshots_write(recorder->snapshots, fields->time, fields->list, fields->count, error);
    recorder->seconds += mf_now() - start;
    return ok;
}
