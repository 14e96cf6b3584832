/* Reads a run's snapshots (docs/snapshots.md). Every failure is MF_BAD_INPUT. */
#ifndef MF_SNAPSHOT_H
#define MF_SNAPSHOT_H

#include <stddef.h>

#include "protocol/base/error.h"

enum { MF_FIELD_NAME_SIZE = 256 };

/* Cells are in the mesh file's order. */
typedef struct {
    double time; /* s */
    size_t n_cells, n_fields;
    double (*centroid)[3], *volume;
    char (*names)[MF_FIELD_NAME_SIZE];
    double *values; /* field after field */
} mf_snapshot;

/* The one nearest `*time`, the earlier of two that are equally near; the last if `time` is NULL.
 * Clear the snapshot even after a failure. */
bool mf_snapshot_read(mf_snapshot *snapshot, const char *folder, const double *time,
                      mf_error *error);
void mf_snapshot_clear(mf_snapshot *snapshot);

#endif
