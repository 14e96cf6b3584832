/* What a run tells the orchestrator, and through it the user. All ranks call these together. */
#ifndef MF_REPORTS_H
#define MF_REPORTS_H

#include "flowsolver/run/simulation.h"

/* An mf_policy_link's function, for a simulation. It logs the iteration too. */
bool mf_report_iteration(void *run, const mf_report *report, mf_decision *decision,
                         mf_error *error);

/* Reports an attempt at a step, with the run's notes. Returns `outcome`, unless the orchestrator is
 * lost or stops the run. */
mf_outcome mf_report_step(mf_simulation *run, const mf_step_report *step, mf_outcome outcome,
                          mf_error *error);
/* The same for the last accepted step. */
mf_outcome mf_report_kept_step(mf_simulation *run, mf_error *error);

/* Adds a remark to the next report. */
void mf_remark(mf_simulation *run, const char *format, ...) MF_PRINTF(2);

#endif
