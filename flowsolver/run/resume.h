/* A run's checkpoint: keeping it up with the run, and going on from it. All ranks make the same
 * calls. */
#ifndef MF_RESUME_H
#define MF_RESUME_H

#include "flowsolver/run/simulation.h"

/* Reads the checkpoint in the run's folder and moves the schedule to it, writing nothing. Remarks
 * for the user join the list `notes`. */
bool mf_resume_prepare(mf_simulation *run, mf_value *notes, mf_error *error);
/* Then, once Newton is set up: restores the rest, and cuts the folder's files back to it. */
bool mf_resume(mf_simulation *run, mf_error *error);

/* Copies the step that has just been accepted and recorded. If it has a snapshot, the fields that
 * are counters start anew. */
void mf_keep_step(mf_simulation *run, bool has_snapshot);
/* Adds what the orchestrator has answered to it. */
void mf_keep_answer(mf_simulation *run);
/* Writes it if it has a snapshot or the interval has passed. */
bool mf_save_if_due(mf_simulation *run, bool has_snapshot, mf_error *error);
/* Writes the last step that was kept, unless it is written. Needs neither pool nor orchestrator. */
bool mf_save_kept_step(mf_simulation *run, mf_error *error);

#endif
