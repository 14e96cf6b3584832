/* A study file, expanded into its members. The format is in docs/studies.md. */
#ifndef MF_STUDY_PLAN_H
#define MF_STUDY_PLAN_H

#include "protocol/base/error.h"
#include "protocol/settings/value.h"

enum { MF_MOST_MEMBERS = 10000 };

typedef struct {
    char *folder;     /* a name that no other member has */
    char *name;       /* of its entry in the list */
    char *case_path;  /* absolute */
    char **overrides; /* as for --set, NULL-terminated */
    mf_value *point;  /* its value for each key of the grid */
} mf_member;

/* A zeroed struct is empty. */
typedef struct {
    mf_value *root;
    const mf_value *plots; /* in the root, or NULL */
    mf_member *members;    /* at least one */
    size_t count;
} mf_study_plan;

/* `overrides` is NULL-terminated, and applies to every member last. Clear the plan even after a
 * failure. */
bool mf_study_plan_read(mf_study_plan *plan, const char *path, const char *const *overrides,
                        mf_error *error);
void mf_study_plan_clear(mf_study_plan *plan);

#endif
