/* What one check has found: its worst error, and where. */
#ifndef MF_FINDING_H
#define MF_FINDING_H

#include <stdio.h>

#include "orchestrator/conform/sample.h"

/* Zeroed but for the name and the limit is empty. An exact check has a limit of 0. */
typedef struct {
    const char *name;
    double limit, worst;
    size_t judged, skipped; /* states, or whatever else the check counts */
    const char *excuse;     /* why the check does not apply to this fluid, or NULL */
    char where[1024];
} mf_finding;

/* Keeps `error` if it is the worst so far; NaN is worse than any. `sample` may be NULL. */
void mf_note(mf_finding *finding, double error, const mf_sample *sample, size_t cell,
             const char *format, ...) MF_PRINTF(5);
/* Counts a state as judged or skipped, and returns `judged`. */
bool mf_count(mf_finding *finding, bool judged);

/* Notes any bit in which a cell's status or wanted arrays differ from the reference's. */
void mf_note_bits(mf_finding *finding, const mf_sample *sample, size_t cell,
                  const mf_sample *reference, size_t reference_cell, const char *circumstance);
/* Notes how far a cell's properties are from those of the same cell of the reference. */
void mf_note_values(mf_finding *finding, const mf_sample *sample, const mf_sample *reference,
                    size_t cell, const char *circumstance);

/* Prints its line. It passes if it is within its limit and has judged at least half its states. */
bool mf_finding_print(const mf_finding *finding, FILE *out);

#endif
