#include "flashservice/worker/fluids.h"

#include <string.h>

#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

static void close_fluid(mf_open_fluid *fluid)
{
    if (!fluid)
        return;
    if (fluid->backend && fluid->model)
        fluid->backend->close(fluid->model);
    mf_value_free(fluid->settings);
    free(fluid);
}

/* Overwrites the entry at `place`. */
static const mf_open_fluid *put_first(mf_fluids *fluids, size_t place, mf_open_fluid *fluid)
{
    for (; place > 0; place--)
        fluids->open[place] = fluids->open[place - 1];
    fluids->open[0] = fluid;
    return fluid;
}

const mf_open_fluid *mf_fluids_find(mf_fluids *fluids, const char *hash)
{
    for (size_t i = 0; i < MF_FLUIDS_KEPT && fluids->open[i]; i++)
        if (strcmp(fluids->open[i]->hash, hash) == 0)
            return put_first(fluids, i, fluids->open[i]);
    return NULL;
}

const mf_open_fluid *mf_fluids_add(mf_fluids *fluids, const mf_value *tree, const mf_value *sources,
                                   mf_error *error)
{
    mf_open_fluid *fluid = mf_alloc(1, sizeof *fluid);
    mf_fluid_hash(tree, fluid->hash);
    fluid->settings = mf_value_copy(tree);
    mf_value_restore_sources(fluid->settings, sources);
    fluid->model =
        mf_backend_open(fluids->catalogue, fluid->settings, &fluid->info, &fluid->backend);
    if (!mf_settings_validate(fluid->settings, error) ||
        !(fluid->model || mf_fail(error, MF_BAD_INPUT, "the backend refuses the fluid"))) {
        close_fluid(fluid);
        return NULL;
    }
    close_fluid(fluids->open[MF_FLUIDS_KEPT - 1]);
    return put_first(fluids, MF_FLUIDS_KEPT - 1, fluid);
}

void mf_fluids_clear(mf_fluids *fluids)
{
    for (size_t i = 0; i < MF_FLUIDS_KEPT; i++) {
        close_fluid(fluids->open[i]);
        fluids->open[i] = NULL;
    }
}
