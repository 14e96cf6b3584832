#include "orchestrator/conform/sample.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "protocol/base/memory.h"

static const double enthalpy_scale = 1e4; /* J/mol; fixed, since the zero of h is arbitrary */

mf_sample mf_sample_new(const mf_fluid_info *fluid, size_t count)
{
    mf_sample sample = {.fluid = fluid,
                        .batch.count = count,
                        .options = {.tolerance = 1e-10, .iteration_limit = 200},
                        .wanted = MF_RESULT_ARRAYS};
    for (mf_array array = 0; array < MF_ARRAYS; array++)
        sample.batch.array[array] = mf_alloc(mf_array_rows(fluid, array) * count, sizeof(double));
    for (size_t i = 0; i < (size_t)fluid->n_y * count; i++)
        sample.batch.array[MF_START][i] = NAN;
    return sample;
}

mf_sample mf_sample_states(const mf_sample *from, size_t count)
{
    mf_sample sample =
        mf_sample_new(from->fluid, count < from->batch.count ? count : from->batch.count);
    for (size_t cell = 0; cell < sample.batch.count; cell++)
        mf_copy_state(&sample, cell, from, cell);
    return sample;
}

void mf_sample_free(mf_sample *sample)
{
    for (mf_array array = 0; array < MF_ARRAYS; array++)
        free(sample->batch.array[array]);
}

static void fill(void *user, size_t first, const mf_batch *inputs)
{
    const mf_sample *sample = user;
    for (mf_array array = 0; array < MF_OUTCOME; array++)
        for (int row = 0; inputs->array[array] && row < mf_rows(sample, array); row++)
            memcpy(inputs->array[array] + row * inputs->count, mf_entry(sample, array, row, first),
                   inputs->count * sizeof(double));
}

static void take(void *user, size_t first, const mf_batch *result)
{
    const mf_sample *sample = user;
    for (mf_array array = MF_OUTCOME; array < MF_ARRAYS; array++)
        for (int row = 0; result->array[array] && row < mf_rows(sample, array); row++)
            memcpy(mf_entry(sample, array, row, first), result->array[array] + row * result->count,
                   result->count * sizeof(double));
}

bool mf_sample_flash(mf_sample *sample, mf_pool *pool, mf_error *error)
{
    mf_flash_job job = {.count = sample->batch.count,
                        .options = sample->options,
                        .holds = sample->holds,
                        .starts = sample->starts,
                        .wanted = sample->wanted,
                        .fill = fill,
                        .take = take,
                        .user = sample};
    return mf_pool_run(pool, &job, 1, error);
}

void mf_copy_state(mf_sample *to, size_t to_cell, const mf_sample *from, size_t from_cell)
{
    for (int row = 0; row < mf_rows(from, MF_STATE); row++)
        *mf_entry(to, MF_STATE, row, to_cell) = *mf_entry(from, MF_STATE, row, from_cell);
}

void mf_copy_start(mf_sample *to, size_t to_cell, const mf_sample *from, size_t from_cell)
{
    to->starts = true;
    for (int row = 0; mf_is_solved(from, from_cell) && row < from->fluid->n_y; row++)
        *mf_entry(to, MF_START, row, to_cell) = *mf_entry(from, MF_Y, row, from_cell);
}

mf_cell_status mf_status_of(const mf_sample *sample, size_t cell)
{
    return (mf_cell_status)*mf_entry(sample, MF_OUTCOME, MF_OUTCOME_STATUS, cell);
}

bool mf_is_solved(const mf_sample *sample, size_t cell)
{
    return mf_status_of(sample, cell) == MF_CELL_OK;
}

double mf_fraction_of(const mf_sample *sample, int component, size_t cell)
{
    if (component > 0)
        return *mf_entry(sample, MF_STATE, MF_X_Z + component - 1, cell);
    double rest = 1;
    for (int i = 1; i < sample->fluid->n_components; i++)
        rest -= mf_fraction_of(sample, i, cell);
    return fabs(rest) < 1e-15 ? 0 : rest;
}

double mf_property_of(const mf_sample *sample, int phase, int property, size_t cell)
{
    return *mf_entry(sample, MF_VALUE, mf_phase_row(sample->fluid->n_components, phase, property),
                     cell);
}

unsigned mf_phases_of(const mf_sample *sample, size_t cell)
{
    unsigned phases = 0;
    for (int j = 0; j < sample->fluid->n_phases; j++)
        phases |= mf_property_of(sample, j, MF_PHASE_S, cell) > 0 ? 1U << j : 0;
    return phases;
}

static double state_scale(const mf_sample *sample, int row, size_t cell)
{
    if (row < MF_X_Z)
        return row == MF_X_H ? enthalpy_scale : *mf_entry(sample, MF_STATE, MF_X_P, cell);
    /* The distance to the edge of the simplex, as z_1 makes up for the change. */
    return fmin(*mf_entry(sample, MF_STATE, row, cell), mf_fraction_of(sample, 0, cell));
}

static double unknown_scale(const mf_sample *sample, int row, size_t cell)
{
    const mf_y_entry *entry = &sample->fluid->y[row];
    if (entry->kind == MF_Y_EXTENDED &&
        mf_phases_of(sample, cell) != (1U << sample->fluid->n_phases) - 1)
        return 0;
    return fmax(fabs(*mf_entry(sample, MF_Y, row, cell)), fmin(entry->high - entry->low, 1));
}

static double property_scale(const mf_sample *sample, int row, size_t cell)
{
    double size = fabs(*mf_entry(sample, MF_VALUE, row, cell));
    if (row == MF_ROW_T)
        return size;
    int per_phase = MF_PHASE_X + sample->fluid->n_components, property = (row - 1) % per_phase;
    if (property == MF_PHASE_S)
        return 1;
    if (!(mf_property_of(sample, (row - 1) / per_phase, MF_PHASE_S, cell) > 0))
        return 0;
    if (property == MF_PHASE_H)
        return enthalpy_scale;
    return property >= MF_PHASE_X ? 1 : size;
}

double mf_scale_of(const mf_sample *sample, mf_array array, int row, size_t cell)
{
    if (array == MF_STATE)
        return state_scale(sample, row, cell);
    return array == MF_Y ? unknown_scale(sample, row, cell) : property_scale(sample, row, cell);
}

const char *mf_row_name(const mf_fluid_info *fluid, mf_array array, int row,
                        char name[MF_ROW_NAME_SIZE])
{
    static const char *const symbols[] = {"s", "rho", "h", "mu", "kappa"};
    int per_phase = MF_PHASE_X + fluid->n_components;
    int phase = (row - 1) / per_phase, property = (row - 1) % per_phase;
    name[0] = '\0';
    if (array == MF_Y)
        mf_append(name, MF_ROW_NAME_SIZE, "%s", fluid->y[row].name);
    else if (array == MF_STATE && row >= MF_X_Z)
        mf_append(name, MF_ROW_NAME_SIZE, "z_%s", fluid->components[row - MF_X_Z + 1]);
    else if (array == MF_STATE)
        mf_append(name, MF_ROW_NAME_SIZE, "%s", row == MF_X_P ? "p" : "h");
    else if (row == MF_ROW_T)
        mf_append(name, MF_ROW_NAME_SIZE, "T");
    else if (property < MF_PHASE_X)
        mf_append(name, MF_ROW_NAME_SIZE, "%s_%s", symbols[property], fluid->phases[phase]);
    else
        mf_append(name, MF_ROW_NAME_SIZE, "x_%s_%s", fluid->phases[phase],
                  fluid->components[property - MF_PHASE_X]);
    return name;
}
