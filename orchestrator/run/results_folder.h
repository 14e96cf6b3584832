/* The folder that a run writes to, and the two files there that are the orchestrator's. */
#ifndef MF_RESULTS_FOLDER_H
#define MF_RESULTS_FOLDER_H

#include "protocol/base/error.h"
#include "protocol/settings/value.h"

/* A zeroed struct names no folder. */
typedef struct {
    char *name; /* as the user gave it */
    char *path; /* absolute */
    bool overwrite, resume;
    bool has_checkpoint; /* and the run resumes from it */
    bool locked, claimed;
    int lock;
} mf_results_folder;

/* Checks that the folder can be used, and touches nothing. A NULL `name` is results/<case's name>.
 * Release the folder even after a failure. */
bool mf_results_folder_plan(mf_results_folder *folder, const char *name, const char *case_path,
                            bool overwrite, bool resume, mf_error *error);
/* Whether its summary.json says so. */
bool mf_results_folder_is_completed(const mf_results_folder *folder);
/* Makes and locks the folder, removes an earlier run's files and writes settings.yaml. When
 * resuming from a checkpoint, it removes only the summary and the half-written files. */
bool mf_results_folder_claim(mf_results_folder *folder, const mf_value *settings, mf_error *error);
bool mf_results_folder_summarise(const mf_results_folder *folder, const mf_value *summary,
                                 mf_error *error);
void mf_results_folder_release(mf_results_folder *folder);

#endif
