/* A run's fields: an HDF5 file for each snapshot, and fields.xdmf, which lists them. Every file is
 * written under another name and then renamed, so a crash never damages what was there. All
 * ranks make the same calls and get the same answers. */
#ifndef MF_SNAPSHOTS_H
#define MF_SNAPSHOTS_H

#include "flowsolver/model/wells/well.h"

typedef struct mf_snapshots mf_snapshots;

typedef struct {
    const char *name;
    const double *values; /* owned cell c has values[c * stride] */
    size_t stride;
} mf_snapshot_field;

/* Writes the mesh and the wells' places into `folder`, which exists, and removes any snapshots that
 * are there. The grid must outlive the result. */
mf_snapshots *mf_snapshots_open(const char *folder, const mf_grid *grid, const mf_well *wells,
                                size_t n_wells, mf_error *error);
/* The same, but keeps the first `count` > 0, which are at these `times` and have such `fields`. */
mf_snapshots *mf_snapshots_reopen(const char *folder, const mf_grid *grid, const mf_well *wells,
                                  size_t n_wells, const double *times, size_t count,
                                  const mf_snapshot_field *fields, size_t n_fields,
                                  mf_error *error);
void mf_snapshots_close(mf_snapshots *snapshots);

/* Stores the fields in the mesh file's order of cells; `mofette export` prints them in the order
 * given here. Every snapshot of a run has the same fields, at a later `time` [s] than the last. */
bool mf_snapshots_write(mf_snapshots *snapshots, double time, const mf_snapshot_field *fields,
                        size_t n_fields, mf_error *error);

/* Of those so far; valid until the next is written. */
const double *mf_snapshots_times(const mf_snapshots *snapshots, size_t *count);

#endif
