#include "flashservice/backends/persistent/persistent.h"

#include "flashservice/backends/persistent/job.h"
#include "flashservice/cubic/shape.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

/* The variants that CMakeLists.txt builds. */
mf_warm_flash mf_warm_flash_scalar_any, mf_warm_flash_baseline_any, mf_warm_flash_avx2_any,
    mf_warm_flash_avx512_any;
mf_warm_flash mf_warm_flash_scalar_2, mf_warm_flash_baseline_2, mf_warm_flash_avx2_2,
    mf_warm_flash_avx512_2;
mf_fallback mf_fallback_scalar_any, mf_fallback_scalar_2;

typedef struct {
    mf_fallback *fallback;
    mf_warm_flash *warm_flash[MF_WIDTHS];
} kernel_family;

#ifdef MF_AVX_KERNELS
#define WIDE(avx2, avx512) avx2, avx512
#else
#define WIDE(avx2, avx512) NULL, NULL
#endif

static const kernel_family any_fluid = {mf_fallback_scalar_any,
                                        {mf_warm_flash_scalar_any, mf_warm_flash_baseline_any,
                                         WIDE(mf_warm_flash_avx2_any, mf_warm_flash_avx512_any)}};
static const kernel_family binary_fluid = {mf_fallback_scalar_2,
                                           {mf_warm_flash_scalar_2, mf_warm_flash_baseline_2,
                                            WIDE(mf_warm_flash_avx2_2, mf_warm_flash_avx512_2)}};

typedef enum { SOLVER_AUTO, SOLVER_NEWTON, SOLVER_NPIPM } local_solver;

typedef struct {
    mf_mixture mixture;
    local_solver solver;
    mf_warm_flash *warm_flash;
    mf_fallback *fallback;
} persistent_model;

void mf_persistent_choose_kernel(void *model, mf_width width, bool specialised)
{
    persistent_model *self = model;
    int nc = self->mixture.n_components;
    bool binary = specialised && nc == 2 && self->mixture.n_phases == 2;
    const kernel_family *family = binary ? &binary_fluid : &any_fluid;
    self->warm_flash = family->warm_flash[nc <= MF_MAX_VECTOR_COMPONENTS ? width : MF_SCALAR];
    self->fallback = family->fallback;
}

static void describe_y(mf_fluid_info *info)
{
    int nc = info->n_components, np = info->n_phases;
    info->n_y = mf_chi_row(nc, np, np, 0);
    info->y[MF_Y_ROW_T] = (mf_y_entry){"T", info->T_range[0], info->T_range[1], MF_Y_PLAIN};
    for (int j = 1; j < np; j++) {
        mf_y_entry *s = &info->y[mf_s_row(j)], *y = &info->y[mf_y_row(np, j)];
        *s = *y = (mf_y_entry){"", 0, 1, MF_Y_PHASE_SHARE};
        mf_append(s->name, sizeof s->name, "s_%s", info->phases[j]);
        mf_append(y->name, sizeof y->name, "y_%s", info->phases[j]);
    }
    for (int j = 0; j < np; j++)
        for (int i = 0; i < nc; i++) {
            mf_y_entry *chi = &info->y[mf_chi_row(nc, np, j, i)];
            *chi = (mf_y_entry){"", 0, MF_CHI_LIMIT, MF_Y_EXTENDED};
            mf_append(chi->name, sizeof chi->name, "chi_%s_%s", info->phases[j],
                      info->components[i]);
        }
}

const char *const mf_local_solver_names[] = {"auto", "newton", "npipm", NULL};

static void *open_model(mf_value *fluid, mf_fluid_info *info)
{
    persistent_model *model = mf_alloc(1, sizeof *model);
    mf_mixture_read(fluid, &model->mixture, info);
    model->solver =
        (local_solver)mf_get_choice(fluid, "local_solver", mf_local_solver_names, SOLVER_AUTO);
    if (!mf_is_valid(fluid)) {
        free(model);
        return NULL;
    }
    describe_y(info);
    mf_persistent_choose_kernel(model, mf_widest(), true);
    return model;
}

static void solve(void *model, const mf_flash_options *options, const mf_batch *batch, size_t first,
                  size_t count)
{
    const persistent_model *self = model;
    mf_job job = {&self->mixture, batch, *options};
    if (self->solver != SOLVER_AUTO)
        job.options.method = self->solver == SOLVER_NPIPM ? MF_METHOD_PAPER : MF_METHOD_FAST;
    self->warm_flash(&job, first, count);
    const double *status = batch->array[MF_OUTCOME] + MF_OUTCOME_STATUS * batch->count;
    for (size_t cell = first; cell < first + count; cell++)
        if (status[cell] != MF_CELL_OK)
            self->fallback(&job, cell);
}

const mf_backend mf_persistent_backend = {
    .name = "persistent", .open = open_model, .solve = solve, .close = free};
