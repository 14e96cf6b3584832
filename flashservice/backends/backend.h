/* What a flash backend provides. Adding one takes a folder here and a line in backends.c. */
#ifndef MF_BACKEND_H
#define MF_BACKEND_H

#include "protocol/flash/batch.h"
#include "protocol/settings/value.h"

typedef struct mf_catalogue mf_catalogue;

typedef struct {
    const char *name;

    /* Reads the fluid's keys, all but `backend`, with settings.h, and fills the zeroed `info`, with
     * the phases' roles and the solvent. Returns the model, or NULL after leaving diagnostics on
     * `fluid`. Keeps no pointer into it. */
    void *(*open)(mf_value *fluid, mf_fluid_info *info);

    /* Flashes cells [first, first + count) of the batch, whatever numbers they hold, writing every
     * entry of every result array that is not NULL. Several threads call it at once, on separate
     * cells. A cell's result depends on nothing but the model, the options and that cell. */
    void (*solve)(void *model, const mf_flash_options *options, const mf_batch *batch, size_t first,
                  size_t count);

    void (*close)(void *model);

    /* In place of `open`, for a backend that builds on what else the worker has. The catalogue
     * outlives the model. */
    void *(*open_with)(const mf_catalogue *catalogue, mf_value *fluid, mf_fluid_info *info);
} mf_backend;

/* All that a worker can open. */
struct mf_catalogue {
    const mf_backend *const *backends; /* NULL-terminated; the first is the default */
    const struct mf_library *plugins;  /* those of its command line */
    size_t n_plugins;
};

/* The backend that the map's `backend` key names; or NULL after leaving a diagnostic. */
const mf_backend *mf_backend_choose(const mf_catalogue *catalogue, mf_value *fluid);

/* Opens a fluid, which may be a map inside another, with the backend that its `backend` key names.
 * Returns the model, for `*backend` to solve and close; or NULL after leaving diagnostics. */
void *mf_backend_open(const mf_catalogue *catalogue, mf_value *fluid, mf_fluid_info *info,
                      const mf_backend **backend);

/* All that are built in, NULL-terminated. The first is the default. */
extern const mf_backend *const mf_backends[];

#endif
