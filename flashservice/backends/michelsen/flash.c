/* One cell's flash: from its warm start if that converges to the stable state, and else cold. */
#include "flashservice/backends/michelsen/blocks.h"
#include "flashservice/backends/michelsen/newton.h"
#include "flashservice/backends/michelsen/search.h"
#include "flashservice/cubic/composition.h"

mf_michelsen_kernel mf_michelsen_flash MF_KERNEL(mf_michelsen_flash);

static const double cold_temperature = 450; /* K: where the search begins */
enum { SEARCH_ITERATION_LIMIT = 16 };       /* for a cell that cannot just be linearised */

static mf_cell_status read_state(mf_michelsen_cell *cell, mf_slot slot)
{
    const double *p_range = cell->mixture->p_range, *T_range = cell->mixture->T_range;
    double held = slot.batch->array[MF_HOLD] ? *mf_slot_entry(slot, MF_HOLD, 0) : 0;
    cell->p = *mf_slot_entry(slot, MF_STATE, MF_X_P);
    cell->h = *mf_slot_entry(slot, MF_STATE, MF_X_H);
    cell->hold_T = !(held <= 0);
    cell->Y.T = cell->hold_T ? held : mf_clamp(cold_temperature, T_range[0], T_range[1]);
    for (int i = 1; i < mf_nc(cell->mixture); i++)
        cell->z[i] = *mf_slot_entry(slot, MF_STATE, MF_X_Z + i - 1);
    if (!mf_complete_composition(cell->z, mf_nc(cell->mixture)) || !(cell->p > 0) ||
        !isfinite(cell->p) || !isfinite(cell->hold_T ? held : cell->h))
        return MF_CELL_BAD_STATE;
    bool in_range = cell->p >= p_range[0] && cell->p <= p_range[1] && cell->Y.T >= T_range[0] &&
                    cell->Y.T <= T_range[1];
    return in_range ? MF_CELL_OK : MF_CELL_OUT_OF_RANGE;
}

/* Clamped to its bounds; NaN gives the lower one. */
static double start_entry(mf_slot slot, const mf_fluid_info *info, int row)
{
    double given = *mf_slot_entry(slot, MF_START, row);
    return given > info->y[row].low ? mf_min(given, info->y[row].high) : info->y[row].low;
}

/* Evaluates the cell at its start, and returns the regime as it was given. */
static double go_to_start(mf_michelsen_cell *cell, mf_slot slot, const mf_fluid_info *info)
{
    mf_michelsen_state *Y = &cell->Y;
    double regime = start_entry(slot, info, mf_smooth_rows(cell));
    if (!cell->hold_T)
        Y->T = start_entry(slot, info, MF_AT_T);
    Y->y[MF_GAS] = start_entry(slot, info, MF_AT_Y);
    Y->y[MF_LIQUID] = 1 - Y->y[MF_GAS];
    for (int i = 0; i < mf_nc(cell->mixture); i++)
        Y->ln_K[i] = start_entry(slot, info, MF_AT_LN_K + i);
    Y->regime = (mf_regime)((regime > 0.5) + (regime > 1.5));
    mf_michelsen_evaluate(cell);
    return regime;
}

/* False if the cell needs a cold start. */
static bool flash_warm(mf_michelsen_cell *cell, mf_slot slot, const mf_fluid_info *info,
                       const mf_flash_options *options)
{
    double given = go_to_start(cell, slot, info);
    mf_regime regime = cell->Y.regime;
    if (options->iteration_limit > 0)
        return mf_michelsen_follow(cell, options) && mf_michelsen_write(slot, cell, cell->Y.regime);
    return mf_michelsen_switch(cell) &&
           mf_michelsen_write(slot, cell, cell->Y.regime == regime ? given : cell->Y.regime);
}

static mf_cell_status flash_cell(mf_michelsen_cell *cell, mf_slot slot, const mf_fluid_info *info,
                                 mf_flash_options options)
{
    mf_cell_status status = read_state(cell, slot);
    if (status != MF_CELL_OK)
        return status;
    bool warm = slot.batch->array[MF_START] && isfinite(*mf_slot_entry(slot, MF_START, MF_AT_T));
    if (warm && flash_warm(cell, slot, info, &options))
        return MF_CELL_OK;
    if (warm && !cell->hold_T)
        cell->Y.T = start_entry(slot, info, MF_AT_T);
    if (options.iteration_limit == 0)
        options = (mf_flash_options){mf_max(options.tolerance, 1e-10), SEARCH_ITERATION_LIMIT,
                                     options.method};
    status = mf_michelsen_search(cell, &options);
    if (status == MF_CELL_OUT_OF_RANGE)
        return status;
    if (status == MF_CELL_UNCONVERGED && warm)
        go_to_start(cell, slot, info);
    return mf_michelsen_write(slot, cell, cell->Y.regime) ? status : MF_CELL_FAILED;
}

void mf_michelsen_flash(const mf_michelsen_model *model, const mf_flash_options *options,
                        const mf_batch *batch, size_t index)
{
    const mf_slot slot = {batch, index};
    mf_michelsen_cell cell;
    cell.mixture = &model->mixture;
    cell.iterations = 0;
    mf_cell_status status = flash_cell(&cell, slot, &model->info, *options);
    if (status > MF_CELL_UNCONVERGED) {
        for (mf_array array = MF_OUTCOME; array < MF_ARRAYS; array++)
            for (size_t row = 0; batch->array[array] && row < mf_array_rows(&model->info, array);
                 row++)
                *mf_slot_entry(slot, array, (int)row) = 0;
        *mf_slot_entry(slot, MF_OUTCOME, MF_OUTCOME_H) = isfinite(cell.h) ? cell.h : 0;
    }
    *mf_slot_entry(slot, MF_OUTCOME, MF_OUTCOME_STATUS) = status;
}
