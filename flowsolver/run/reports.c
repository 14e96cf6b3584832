#include "flowsolver/run/reports.h"

#include <stdarg.h>
#include <stdio.h>

#include "flowsolver/model/wells/controls.h"
#include "flowsolver/run/link.h"
#include "flowsolver/run/resume.h"
#include "flowsolver/run/totals.h"

enum { REMARK_SIZE = 512 };

void mf_remark(mf_simulation *run, const char *format, ...)
{
    char text[REMARK_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    mf_push(run->notes, mf_value_text(text));
}

bool mf_report_iteration(void *run, const mf_report *report, mf_decision *decision, mf_error *error)
{
    mf_simulation *own = run;
    return mf_link_report(own->link, report, decision, error) &&
           (decision->interrupted ||
            mf_recorder_add_iteration(&own->recorder, report, decision, error));
}

mf_outcome mf_report_step(mf_simulation *run, const mf_step_report *step, mf_outcome outcome,
                          mf_error *error)
{
    mf_message message = {0};
    mf_decision decision;
    mf_step_report_write(step, mf_message_start(&message, "step"));
    mf_put(message.header, "totals", mf_totals(run));
    mf_model *model = &run->problem->model;
    if (step->accepted) {
        mf_put(message.header, "wells", mf_well_readings(model, &run->state));
        mf_well_remarks(model, &run->state, step->time, run->well_news, run->notes);
    }
    mf_put(message.header, "notes", run->notes);
    run->notes = mf_value_new(MF_LIST);
    mf_value *wells = NULL;
    bool ok = mf_link_ask(run->link, &message, &decision, step->accepted ? &wells : NULL, error) &&
              mf_controls_apply(model, wells, error);
    mf_value_free(wells);
    if (!ok)
        return MF_BROKEN;
    return decision.action == MF_STOP ? MF_STOPPED : outcome;
}

/* The answer may change wells, so a run that ends without it asks again when it resumes. */
mf_outcome mf_report_kept_step(mf_simulation *run, mf_error *error)
{
    const double *unanswered = run->kept.unanswered;
    mf_step_report step = {run->kept.time, unanswered[MF_UNANSWERED_DT],
                           (int)unanswered[MF_UNANSWERED_ITERATIONS], true, ""};
    mf_outcome outcome = mf_report_step(run, &step, MF_SOLVED, error);
    if (outcome != MF_BROKEN)
        mf_keep_answer(run);
    return outcome;
}
