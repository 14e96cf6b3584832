#include "flowsolver/run/resume.h"

#include <string.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/model/wells/controls.h"
#include "flowsolver/run/totals.h"
#include "flowsolver/solver/time/timetable.h"
#include "protocol/base/clock.h"

static void end_if_steady(mf_simulation *run)
{
    mf_fields stored = mf_fields_select(&run->fields, MF_FIELD_CHECKPOINT);
    mf_fields_copy(&stored, &run->kept.fields);
    if (mf_steady_status_of(&run->steady) >= MF_STEADY)
        mf_schedule_end_here(&run->problem->schedule);
}

bool mf_resume_prepare(mf_simulation *run, mf_value *notes, mf_error *error)
{
    mf_schedule *schedule = &run->problem->schedule;
    mf_checkpoint *kept = &run->kept;
    run->resumes =
        mf_checkpoint_read(kept, &run->fields, run->folder, notes, error) &&
        mf_ranks_agree(mf_rank() > 0 || mf_histories_reach(run->folder, kept->record.bytes, error),
                       error);
    if (run->resumes)
        mf_timetable_resume(&run->problem->model, kept->time);
    run->resumes = run->resumes && mf_controls_apply(&run->problem->model, kept->controls, error);
    if (!run->resumes)
        return false;
    if (mf_schedule_resume(schedule, kept->time, kept->next_step)) {
        end_if_steady(run);
        return true;
    }
    return mf_fail(error, MF_BAD_INPUT,
                   "%s: cannot resume: time.end (%.10g s) lies before the checkpoint (%.10g s)",
                   run->folder, schedule->report_times[schedule->n_report_times - 1], kept->time);
}

/* The material balance keeps its history, so it shows whatever this does to the accumulation. */
static bool evaluate_under_new_case(mf_simulation *run, mf_error *error)
{
    /* As the last iterate was flashed, since some cells may have been extrapolated. */
    mf_evaluation how = {.flash = run->kept.flash};
    mf_evaluation_counts counts;
    if (!mf_system_evaluate(&run->system, &run->state, &how, &counts, error))
        return false;
    mf_material_balance now = mf_material_balance_open(&run->system, &run->state);
    memcpy(run->kept.material_balance.accumulation, now.accumulation, sizeof now.accumulation);
    mf_checkpoint_keep(&run->kept, &run->fields, &run->state);
    return true;
}

bool mf_resume(mf_simulation *run, mf_error *error)
{
    const mf_checkpoint *kept = &run->kept;
    bool ok = mf_checkpoint_restore(kept, &run->fields, &run->state, run->problem->pool, error) &&
              (!kept->needs_evaluation || evaluate_under_new_case(run, error));
    if (!ok)
        mf_error_set(error, error->status, "at the checkpoint: %s", error->text);
    run->material_balance = kept->material_balance;
    mf_work_go_on_from(run, &kept->work);
    if (!ok || !mf_recorder_reopen(&run->recorder, run->folder, kept->model, &run->state,
                                   &run->fields, kept->time, &kept->work, &kept->record, error))
        return false;
    /* The case may now ask for a snapshot at the very time where the run was stopped. */
    if (!run->recorder.unsaved || !mf_schedule_is_at_report_time(&run->problem->schedule))
        return true;
    if (!mf_recorder_save(&run->recorder, error))
        return false;
    mf_keep_step(run, true);
    return mf_save_kept_step(run, error);
}

void mf_keep_step(mf_simulation *run, bool has_snapshot)
{
    double start = mf_now();
    mf_checkpoint *kept = &run->kept;
    kept->time = run->problem->schedule.time;
    kept->next_step = run->problem->schedule.step;
    kept->material_balance = run->material_balance;
    kept->work = mf_work_so_far(run);
    mf_fields counters = mf_fields_select(&run->fields, MF_FIELD_COUNTER);
    if (has_snapshot)
        mf_fields_clear(&counters);
    mf_checkpoint_keep(kept, &run->fields, &run->state);
    mf_recorder_measure(&run->recorder, &kept->record);
    run->kept_is_unsaved = true;
    run->recorder.seconds += mf_now() - start;
}

void mf_keep_answer(mf_simulation *run)
{
    mf_checkpoint *kept = &run->kept;
    memset(kept->unanswered, 0, sizeof kept->unanswered);
    mf_value_free(kept->controls);
    kept->controls = mf_controls_in_force(&run->problem->model);
    run->kept_is_unsaved = true;
}

bool mf_save_if_due(mf_simulation *run, bool has_snapshot, mf_error *error)
{
    bool due =
        has_snapshot || mf_ranks_any(mf_now() - run->saved >= run->problem->checkpoint_interval);
    return !due || mf_save_kept_step(run, error);
}

bool mf_save_kept_step(mf_simulation *run, mf_error *error)
{
    if (!run->kept_is_unsaved)
        return true;
    double start = mf_now();
    run->kept_is_unsaved = false;
    /* The rows that a checkpoint counts must outlast a power cut if it does. */
    bool ok = mf_ranks_agree(mf_histories_sync(&run->recorder.histories, error), error) &&
              mf_checkpoint_write(&run->kept, run->folder, error);
    run->saved = mf_now();
    run->recorder.seconds += run->saved - start;
    return ok;
}
