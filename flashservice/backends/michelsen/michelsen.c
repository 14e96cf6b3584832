#include "flashservice/backends/michelsen/michelsen.h"

#include "flashservice/backends/michelsen/model.h"
#include "flashservice/backends/persistent/persistent.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

/* The variants that CMakeLists.txt builds. */
mf_michelsen_kernel mf_michelsen_flash_scalar_any, mf_michelsen_flash_scalar_2;

static void describe_unknowns(mf_fluid_info *info)
{
    int nc = info->n_components;
    mf_y_entry *share = &info->y[MF_AT_Y];
    info->n_y = MF_AT_LN_K + nc + 1;
    info->y[MF_AT_T] = (mf_y_entry){"T", info->T_range[0], info->T_range[1], MF_Y_PLAIN};
    *share = (mf_y_entry){"y_", 0, 1, MF_Y_PHASE_SHARE};
    mf_append(share->name, sizeof share->name, "%s", info->phases[1]);
    for (int i = 0; i < nc; i++) {
        mf_y_entry *ratio = &info->y[MF_AT_LN_K + i];
        *ratio = (mf_y_entry){"ln_K_", -MF_LN_K_LIMIT, MF_LN_K_LIMIT, MF_Y_EXTENDED};
        mf_append(ratio->name, sizeof ratio->name, "%s", info->components[i]);
    }
    info->y[MF_AT_LN_K + nc] = (mf_y_entry){"regime", MF_ONE_PHASE, MF_TWO_LIQUIDS, MF_Y_PLAIN};
}

static void *open_michelsen(mf_value *fluid, mf_fluid_info *info)
{
    mf_michelsen_model *model = mf_alloc(1, sizeof *model);
    mf_mixture_read(fluid, &model->mixture, info);
    /* It has no effect here, but a fluid file must serve both backends. */
    mf_get_choice(fluid, "local_solver", mf_local_solver_names, 0);
    if (mf_is_valid(fluid) && info->n_phases != 2)
        mf_diagnose(mf_require(fluid, "phases"),
                    "the michelsen backend splits into two phases, not %d; use persistent",
                    info->n_phases);
    if (!mf_is_valid(fluid)) {
        free(model);
        return NULL;
    }
    describe_unknowns(info);
    model->info = *info;
    return model;
}

static void flash_cells(void *model, const mf_flash_options *options, const mf_batch *batch,
                        size_t first, size_t count)
{
    const mf_michelsen_model *self = model;
    mf_michelsen_kernel *flash =
        self->info.n_components == 2 ? mf_michelsen_flash_scalar_2 : mf_michelsen_flash_scalar_any;
    for (size_t index = first; index < first + count; index++)
        flash(self, options, batch, index);
}

const mf_backend mf_michelsen_backend = {
    .name = "michelsen", .open = open_michelsen, .solve = flash_cells, .close = free};
