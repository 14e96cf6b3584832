/* An initial state from a snapshot of another run (docs/snapshots.md). */
#ifndef MF_EARLIER_RUN_H
#define MF_EARLIER_RUN_H

#include "flowsolver/initial/equilibria.h"

/* Reads the keys `from`, `time` and `carry` of `map`, and the snapshot that they name. A run that
 * is `resumed`, in that folder, takes its own first snapshot instead. */
mf_entry mf_earlier_run_read(mf_value *map, const mf_model *model, const char *resumed);

/* If `entry` copies enthalpies to cells, whose `specs` these are: reports an error unless the fluid
 * gives them the temperatures that they had. Returns false only if the pool fails. */
bool mf_earlier_run_compare(const mf_entry *entry, const mf_state_spec *specs,
                            const mf_model *model, mf_pool *pool, mf_error *error);

#endif
