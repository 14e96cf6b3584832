#include "tests/unit/flashservice/flash_cases.h"

#include <stdio.h>

#include "protocol/base/memory.h"
#include "tests/unit/testing.h"

#define OIL "H2O C1 nC5 nC10"
#define Y8 "C1 C2 C3 nC5 nC7 nC10"

const region regions[] = {
    // clang-format off
    {"H2O CO2", {1e5, 6e7}, {280, 800}, {{1e-3, 1}, {1e-6, 1}}},
    {"H2O CO2", {18e6, 35e6}, {300, 640}, {{1, 1}, {1e-3, 0.4}}},       /* the paper's case */
    {"H2O CO2", {22e6, 58e6}, {589, 648}, {{1, 1}, {5e-3, 0.4}}},       /* the critical line */
    {"H2O CO2", {4e6, 7.6e6}, {280, 306}, {{3e-4, 1}, {0.1, 1}}},       /* the three-phase line */
    {"H2O CO2", {1e7, 22.5e6}, {580, 650}, {{1, 1}, {1e-7, 5e-3}}},     /* narrow boiling */
    {"H2O CO2", {1e5, 3e7}, {300, 700}, {{1, 1}, {0, 0}}},
    {"H2O CO2", {1e6, 2e7}, {250, 350}, {{0, 0}, {1, 1}}},
    {"H2O nC10", {1e4, 3e7}, {280, 700}, {{1e-3, 1}, {1e-3, 1}}},
    {"H2O", {1e3, 3e7}, {280, 900}, {{1, 1}}},
    {"H2O CO2 N2", {1e5, 6e7}, {308, 750}, {{1e-2, 1}, {1e-5, 1}, {1e-5, 1}}},
    {"N2 H2O CO2", {1e5, 6e7}, {280, 750}, {{0, 0}, {1e-2, 1}, {1e-4, 1}}},
    {"C3 H2O CO2", {1e7, 6e7}, {280, 400}, {{0, 0}, {1, 1}, {1e-4, 1e-2}}}, /* a huge K for z = 0 */
    {Y8, {1e5, 3e7}, {200, 600}, {{0.1, 3}, {0.01, 1}, {0.01, 1}, {0.01, 1}, {0.01, 1}, {0.01, 1}}},
    {Y8, {19e6, 22.7e6}, {270, 320}, {{0.8097, 0.8097}, {0.0566, 0.0566}, {0.0306, 0.0306},
                                      {0.0457, 0.0457}, {0.033, 0.033}, {0.0244, 0.0244}}},
    {THREE OIL, {1e5, 3e7}, {290, 650}, {{0.02, 3}, {0.01, 1}, {0.02, 1}, {0.02, 1}}},
    {THREE OIL, {1e5, 1e7}, {290, 600}, {{1e-4, 1}, {1e-6, 1}, {1e-4, 1}, {1e-4, 1}}},
    {THREE OIL, {1e5, 3e7}, {290, 650}, {{0, 0}, {0.01, 1}, {0.01, 1}, {0.01, 1}}},
    {THREE OIL, {1e5, 1e7}, {290, 600}, {{0.02, 3}, {0, 0}, {0.02, 1}, {0.02, 1}}},
    {THREE "H2O CO2", {1e4, 3e7}, {290, 700}, {{1, 1}, {0, 0}}},
    {THREE "nC10", {1e4, 5e6}, {290, 700}, {{1, 1}}},
    {THREE "H2O nC10", {1e4, 3e7}, {280, 700}, {{1e-3, 1}, {1e-3, 1}}},
    {THREE "H2O CO2", {4e6, 7.6e6}, {280, 306}, {{3e-4, 1}, {0.1, 1}}},
    {THREE "CO2 nC10 H2O", {1e6, 2e7}, {280, 500}, {{0.05, 3}, {0.01, 1}, {0.01, 1}}},
    {"brine CO2", {1e5, 6e7}, {280, 800}, {{1e-3, 1}, {1e-6, 1}}},
    {"CO2 brine C1 N2", {1e6, 6e7}, {308, 600}, {{1e-4, 1}, {1e-2, 1}, {1e-4, 1}, {1e-4, 1}}},
    {THREE "brine CO2 nC10", {1e6, 2e7}, {280, 500}, {{0.05, 3}, {0.01, 1}, {0.01, 1}}},
    {NULL, {0}, {0}, {{0}}},
    // clang-format on
};

mf_value *fluid_settings(const char *names)
{
    mf_value *settings = mf_value_new(MF_MAP);
    mf_value *list = mf_put(settings, "components", mf_value_new(MF_LIST));
    char name[MF_NAME_SIZE];
    if (strncmp(names, THREE, strlen(THREE)) == 0) {
        mf_value *phases = mf_put(settings, "phases", mf_value_new(MF_LIST));
        mf_push(phases, mf_value_text("aqueous"));
        mf_push(phases, mf_value_text("liquid"));
        mf_push(phases, mf_value_text("gas"));
        names += strlen(THREE);
    }
    for (int length = 0; sscanf(names, "%63s%n", name, &length) == 1; names += length) {
        bool is_brine = strcmp(name, "brine") == 0;
        mf_push(list, mf_value_text(is_brine ? "H2O" : name));
        if (is_brine) {
            mf_put(settings, "eos", mf_value_text("soreide-whitson"));
            mf_put(settings, "salinity", mf_value_real(2));
        }
    }
    return settings;
}

test_fluid *fluid_open(const char *names)
{
    test_fluid *fluid = mf_alloc(1, sizeof *fluid);
    mf_value *settings = fluid_settings(names);
    mf_mixture_read(settings, &fluid->mixture, &fluid->info);
    fluid->model = mf_persistent_backend.open(settings, &fluid->info);
    fluid->options = (mf_flash_options){1e-11, 80, MF_METHOD_FAST};
    mf_value_free(settings);
    assert_non_null(fluid->model);
    return fluid;
}

void fluid_close(test_fluid *fluid)
{
    mf_persistent_backend.close(fluid->model);
    free(fluid);
}

mf_batch batch_new(const test_fluid *fluid, size_t count)
{
    mf_batch batch = {.count = count};
    for (mf_array array = MF_STATE; array < MF_ARRAYS; array++)
        batch.array[array] = mf_alloc(mf_array_rows(&fluid->info, array) * count, sizeof(double));
    for (size_t cell = 0; cell < count; cell++)
        batch.array[MF_START][cell] = NAN;
    return batch;
}

mf_batch batch_copy(const test_fluid *fluid, const mf_batch *batch)
{
    mf_batch copy = batch_new(fluid, batch->count);
    for (mf_array array = MF_STATE; array < MF_ARRAYS; array++)
        memcpy(copy.array[array], batch->array[array],
               mf_array_rows(&fluid->info, array) * batch->count * sizeof(double));
    return copy;
}

void batch_free(mf_batch *batch)
{
    for (mf_array array = MF_STATE; array < MF_ARRAYS; array++)
        free(batch->array[array]);
}

void batch_solve(const test_fluid *fluid, const mf_batch *batch)
{
    mf_persistent_backend.solve(fluid->model, &fluid->options, batch, 0, batch->count);
}

void batch_release_temperature(const mf_batch *batch)
{
    for (size_t cell = 0; cell < batch->count; cell++) {
        *entry(batch, MF_STATE, MF_X_H, cell) = *entry(batch, MF_OUTCOME, MF_OUTCOME_H, cell);
        *entry(batch, MF_HOLD, 0, cell) = 0;
    }
}

void batch_start_from(const test_fluid *fluid, const mf_batch *batch, const mf_batch *solved,
                      size_t shift)
{
    for (size_t row = 0; row < (size_t)fluid->info.n_y; row++)
        for (size_t cell = 0; cell < batch->count; cell++)
            *entry(batch, MF_START, row, cell) =
                *entry(solved, MF_Y, row, (cell + shift) % solved->count);
}

double phase_value(const test_fluid *fluid, const mf_batch *batch, int phase, int property,
                   size_t cell)
{
    int row = mf_phase_row(fluid->info.n_components, phase, property);
    return *entry(batch, MF_VALUE, (size_t)row, cell);
}

static double log_uniform(const double range[2], uint64_t *seed)
{
    return range[0] > 0 ? range[0] * pow(range[1] / range[0], random_uniform(seed)) : 0;
}

mf_batch batch_in_region(const test_fluid *fluid, const region *where, size_t count, uint64_t seed)
{
    size_t nc = (size_t)fluid->info.n_components;
    mf_batch batch = batch_new(fluid, count);
    for (size_t cell = 0; cell < count; cell++) {
        double weight[MF_COUNT(where->weight)] = {0}, total = 0;
        *entry(&batch, MF_STATE, MF_X_P, cell) = log_uniform(where->p, &seed);
        *entry(&batch, MF_HOLD, 0, cell) =
            where->T[0] + (where->T[1] - where->T[0]) * random_uniform(&seed);
        for (size_t i = 0; i < nc; i++)
            total += weight[i] = log_uniform(where->weight[i], &seed);
        for (size_t i = 1; i < nc; i++)
            *entry(&batch, MF_STATE, MF_X_Z + i - 1, cell) = weight[i] / total;
    }
    return batch;
}
