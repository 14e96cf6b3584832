/* The fluids that a worker has open, named by their hashes. The least recently used makes room. */
#ifndef MF_FLUIDS_H
#define MF_FLUIDS_H

#include "flashservice/backends/backend.h"
#include "protocol/flash/messages.h"

enum { MF_FLUIDS_KEPT = 32 };

typedef struct {
    char hash[MF_HASH_SIZE];
    const mf_backend *backend;
    void *model;
    mf_value *settings; /* in force */
    mf_fluid_info info;
} mf_open_fluid;

/* Starts zeroed, except for `catalogue`. A fluid is valid until the next call of mf_fluids_add. */
typedef struct {
    const mf_catalogue *catalogue;
    mf_open_fluid *open[MF_FLUIDS_KEPT]; /* the most recently used first */
} mf_fluids;

/* NULL if it is not open. */
const mf_open_fluid *mf_fluids_find(mf_fluids *fluids, const char *hash);
/* `sources` gives diagnostics their file positions, and may be NULL. */
const mf_open_fluid *mf_fluids_add(mf_fluids *fluids, const mf_value *tree, const mf_value *sources,
                                   mf_error *error);
void mf_fluids_clear(mf_fluids *fluids);

#endif
