/* The folder that a study writes to. */
#ifndef MF_STUDY_FOLDER_H
#define MF_STUDY_FOLDER_H

#include "protocol/base/error.h"
#include "protocol/settings/value.h"

/* The subfolder with a record of each member, and of which study they belong to. */
#define MF_RECORDS_FOLDER ".study"

typedef struct {
    char *path;
    int lock, members_lock; /* descriptors, or -1 */
} mf_study_folder;

/* Makes the folder, or checks that it is this study's, and locks other studies out. `overwrite`
 * forgets all records. A NULL `name` is results/<study's name>. Release it even after a failure. */
bool mf_study_folder_claim(mf_study_folder *folder, const char *name, const char *study_path,
                           bool overwrite, mf_error *error);
void mf_study_folder_release(mf_study_folder *folder);

/* Replaces the file with the tree, as JSON. */
bool mf_study_folder_write(const char *path, const mf_value *tree, mf_error *error);

#endif
