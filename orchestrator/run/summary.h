/* A run's outcome: the tree of summary.json, and the closing lines on standard error. */
#ifndef MF_SUMMARY_H
#define MF_SUMMARY_H

#include <stdio.h>

#include "orchestrator/run/dialogue.h"

/* `failure` is NULL for a run that completed or that its policy stopped. The caller frees the tree.
 */
mf_value *mf_summary_make(const mf_dialogue *dialogue, const mf_error *failure, double seconds);
void mf_summary_print(const mf_value *summary, const char *folder, FILE *out);

#endif
