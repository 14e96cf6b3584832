/* What a study remembers of a member: the keys of its summary.json, of which only `status` is
 * sure to be there, and the `fingerprint` of its settings. `folder` is the study's. */
#ifndef MF_STUDY_RECORDS_H
#define MF_STUDY_RECORDS_H

#include "orchestrator/processes/child.h"
#include "orchestrator/study/plan.h"

/* The record of a member with these settings, or a new one, `pending`. The caller frees it. */
mf_value *mf_record_recall(const char *folder, const mf_member *member, const char *fingerprint);
/* Whether running the member again would change nothing. */
bool mf_record_is_final(const mf_value *record);
bool mf_record_is_success(const mf_value *record);

/* Before a run: removes what the run must not resume from, or be judged by. */
bool mf_record_begin(const char *folder, const mf_member *member, mf_value *record,
                     mf_error *error);
/* After it: takes in its summary or, lacking one, what it wrote to `log` from byte `log_start`. */
bool mf_record_end(const char *folder, const mf_member *member, mf_value *record,
                   const mf_child *run, const char *log, size_t log_start, mf_error *error);

#endif
