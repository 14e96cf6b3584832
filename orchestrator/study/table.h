/* study.csv */
#ifndef MF_STUDY_TABLE_H
#define MF_STUDY_TABLE_H

#include "orchestrator/study/plan.h"

/* `records` is a list with one for each member; see records.h. */
bool mf_study_table_write(const char *folder, const mf_study_plan *plan, const mf_value *records,
                          mf_error *error);
/* Whether `name` is one of the columns that every study's table has. */
bool mf_study_table_has_column(const char *name);
/* A value of the grid, on one line. The caller frees it. */
char *mf_study_label(const mf_value *value);

#endif
