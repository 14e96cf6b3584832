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

/* Call before a run. Removes an outdated checkpoint, and the summary of an earlier attempt. */
bool mf_record_begin(const char *folder, const mf_member *member, mf_value *record,
                     mf_error *error);
/* Call after a run. Records its summary or, lacking one, its `log` from byte `log_start` on. */
bool mf_record_end(const char *folder, const mf_member *member, mf_value *record,
                   const mf_child *run, const char *log, size_t log_start, mf_error *error);

#endif
