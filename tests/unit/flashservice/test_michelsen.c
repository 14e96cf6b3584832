/* The michelsen backend against the persistent one, and against differences of its own results. */
#include "flashservice/backends/michelsen/michelsen.h"
#include "protocol/base/memory.h"
#include "tests/unit/flashservice/flash_cases.h"
#include "tests/unit/testing.h"

enum { STATES = 150 };

/* One fluid on both backends, with the persistent one's pT results. */
typedef struct {
    test_fluid *reference, *fluid;
    mf_batch truth, batch;
} comparison;

static void solve(const comparison *both, const mf_batch *batch)
{
    mf_michelsen_backend.solve(both->fluid->model, &both->fluid->options, batch, 0, batch->count);
}

static comparison compare_in(const region *where, size_t count)
{
    comparison both = {.reference = fluid_open(where->components),
                       .fluid = mf_alloc(1, sizeof *both.fluid)};
    mf_value *settings = fluid_settings(where->components);
    both.fluid->model = mf_michelsen_backend.open(settings, &both.fluid->info);
    both.fluid->options = both.reference->options;
    mf_value_free(settings);
    both.truth = batch_in_region(both.reference, where, count, 7);
    both.batch = batch_in_region(both.fluid, where, count, 7);
    batch_solve(both.reference, &both.truth);
    solve(&both, &both.batch);
    return both;
}

static void finish(comparison *both)
{
    batch_free(&both->truth);
    batch_free(&both->batch);
    fluid_close(both->reference);
    mf_michelsen_backend.close(both->fluid->model);
    free(both->fluid);
}

static void expect_near(const mf_batch *batch, size_t cell, const char *what, double got,
                        double expected, double bound)
{
    if (!(fabs(got - expected) <= bound))
        fail_msg("%s is %.12g, not %.12g, at p %.12g, T %.12g, h %.12g", what, got, expected,
                 *entry(batch, MF_STATE, MF_X_P, cell), *entry(batch, MF_HOLD, 0, cell),
                 *entry(batch, MF_STATE, MF_X_H, cell));
}

static double unit_of_x(const mf_batch *batch, size_t x, size_t cell)
{
    if (x == MF_X_P)
        return *entry(batch, MF_STATE, MF_X_P, cell);
    return x == MF_X_H ? 1e4 : 1;
}

static void expect_same_row(const comparison *both, size_t row, size_t cell)
{
    const mf_batch *got = &both->batch, *truth = &both->truth;
    size_t nx = (size_t)both->fluid->info.n_components + 1;
    double value = *entry(truth, MF_VALUE, row, cell), size = 1 + fabs(value);
    expect_near(got, cell, "a value", *entry(got, MF_VALUE, row, cell), value, 1e-6 * size);
    for (size_t x = 0; x < nx; x++) {
        double derivative = *entry(truth, MF_DERIVATIVE, row * nx + x, cell);
        expect_near(got, cell, "a slope", *entry(got, MF_DERIVATIVE, row * nx + x, cell),
                    derivative, 1e-3 * (fabs(derivative) + size / unit_of_x(got, x, cell)));
    }
}

/* T, the saturations and all that belongs to a present phase, with their derivatives. */
static void expect_agreement(const comparison *both)
{
    int nc = both->fluid->info.n_components;
    for (size_t cell = 0; cell < both->batch.count; cell++) {
        expect_near(&both->batch, cell, "the status",
                    *entry(&both->batch, MF_OUTCOME, MF_OUTCOME_STATUS, cell), MF_CELL_OK, 0);
        expect_same_row(both, MF_ROW_T, cell);
        for (int j = 0; j < 2; j++) {
            bool present = phase_value(both->reference, &both->truth, j, MF_PHASE_S, cell) > 0;
            for (int property = 0; property < (present ? MF_PHASE_X + nc : 1); property++)
                expect_same_row(both, (size_t)mf_phase_row(nc, j, property), cell);
        }
    }
}

static void start_from_neighbours(const comparison *both, size_t shift)
{
    batch_start_from(both->fluid, &both->batch, &both->batch, shift);
}

static void test_agrees_with_persistent_from_any_start(void **state)
{
    (void)state;
    for (const region *where = regions; where->components; where++) {
        if (strstr(where->components, THREE))
            continue;
        comparison both = compare_in(where, STATES);
        expect_agreement(&both);
        mf_batch held = batch_copy(both.fluid, &both.batch);
        batch_release_temperature(&both.batch);
        solve(&both, &both.batch);
        expect_agreement(&both);
        start_from_neighbours(&both, 1);
        solve(&both, &both.batch);
        expect_agreement(&both);
        memcpy(both.batch.array[MF_HOLD], held.array[MF_HOLD], STATES * sizeof(double));
        start_from_neighbours(&both, 2);
        solve(&both, &both.batch);
        expect_agreement(&both);
        batch_free(&held);
        finish(&both);
    }
}

/* Lowers h by `drop`, which takes many cells into another phase or between the two. */
static void release_and_cool(comparison *both, double drop)
{
    batch_release_temperature(&both->batch);
    batch_release_temperature(&both->truth);
    for (size_t cell = 0; cell < both->batch.count; cell++)
        *entry(&both->truth, MF_STATE, MF_X_H, cell) =
            *entry(&both->batch, MF_STATE, MF_X_H, cell) -= drop;
    batch_solve(both->reference, &both->truth);
}

static const region boiling[] = {
    {"H2O", {1e5, 2.3e7}, {450, 700}, {{1, 1}}},
    {"H2O CO2", {1e5, 2.3e7}, {450, 700}, {{1, 1}, {0, 0}}},
    {"H2O CO2", {1e5, 3e7}, {450, 700}, {{1, 1}, {1e-9, 0.3}}},
};

static void test_boils_from_cold_and_warm_starts(void **state)
{
    (void)state;
    for (size_t k = 0; k < MF_COUNT(boiling); k++) {
        comparison both = compare_in(&boiling[k], STATES);
        mf_batch before = batch_copy(both.fluid, &both.batch);
        release_and_cool(&both, 8000);
        solve(&both, &both.batch);
        expect_agreement(&both);
        batch_start_from(both.fluid, &both.batch, &before, 0);
        solve(&both, &both.batch);
        expect_agreement(&both);
        batch_free(&before);
        finish(&both);
    }
}

static void test_linearising_alone_finds_the_phases(void **state)
{
    (void)state;
    for (size_t k = 0; k < MF_COUNT(boiling); k++) {
        comparison both = compare_in(&boiling[k], STATES);
        const mf_fluid_info *info = &both.fluid->info;
        start_from_neighbours(&both, 0);
        release_and_cool(&both, 2000);
        both.fluid->options.iteration_limit = 0;
        for (int round = 0; round < 15; round++) {
            solve(&both, &both.batch);
            for (size_t at = 0; at < (size_t)info->n_y * STATES; at++) {
                const mf_y_entry *bounds = &info->y[at / STATES];
                double Y = both.batch.array[MF_Y][at] + both.batch.array[MF_Y_CORRECTION][at];
                both.batch.array[MF_START][at] = fmin(fmax(Y, bounds->low), bounds->high);
            }
        }
        expect_agreement(&both);
        finish(&both);
    }
}

/* Column `column` of `jacobian` against central differences of F by that row of `moved`. */
static void expect_column(const comparison *both, mf_array moved, mf_array jacobian, size_t column,
                          double step)
{
    const mf_batch *base = &both->batch;
    size_t width = mf_array_rows(&both->fluid->info, moved);
    mf_batch ends[2];
    for (int side = 0; side < 2; side++) {
        ends[side] = batch_copy(both->fluid, base);
        for (size_t cell = 0; cell < base->count; cell++)
            *entry(&ends[side], moved, column, cell) += side ? step : -step;
        solve(both, &ends[side]);
    }
    for (size_t cell = 0; cell < base->count; cell++)
        for (size_t row = 0; row < (size_t)both->fluid->info.n_y; row++) {
            double rise = *entry(&ends[1], MF_F, row, cell) - *entry(&ends[0], MF_F, row, cell);
            double exact = *entry(base, jacobian, row * width + column, cell) * 2 * step;
            expect_near(base, cell, "a change in F", rise, exact, 1e-5 * fabs(exact) + 1e-13);
        }
    batch_free(&ends[0]);
    batch_free(&ends[1]);
}

static void test_jacobians_are_those_of_the_residual(void **state)
{
    (void)state;
    const region split = {"H2O CO2 N2", {5e6, 2e7}, {350, 450}, {{1, 2}, {0.5, 1}, {0.5, 1}}};
    comparison both = compare_in(&split, 20);
    size_t ny = (size_t)both.fluid->info.n_y;
    batch_release_temperature(&both.batch);
    start_from_neighbours(&both, 1);
    both.fluid->options.iteration_limit = 0;
    solve(&both, &both.batch);
    assert_memory_equal(both.batch.array[MF_Y], both.batch.array[MF_START],
                        ny * both.batch.count * sizeof(double));
    for (size_t i = 0; i + 1 < ny; i++)
        expect_column(&both, MF_START, MF_J_Y, i, 1e-6);
    for (size_t x = 0; x < 4; x++)
        expect_column(&both, MF_STATE, MF_J_X, x, x < MF_X_Z ? 1 : 1e-6);
    finish(&both);
}

static void test_bad_cells_get_a_status(void **state)
{
    (void)state;
    comparison both = compare_in(regions, 5);
    const double expected[] = {MF_CELL_BAD_STATE, MF_CELL_BAD_STATE, MF_CELL_OUT_OF_RANGE,
                               MF_CELL_OUT_OF_RANGE, MF_CELL_OK};
    batch_release_temperature(&both.batch);
    start_from_neighbours(&both, 0);
    *entry(&both.batch, MF_STATE, MF_X_P, 0) = NAN;
    *entry(&both.batch, MF_STATE, MF_X_Z, 1) = 1.5;
    *entry(&both.batch, MF_STATE, MF_X_H, 2) = 1e9;
    *entry(&both.batch, MF_STATE, MF_X_H, 3) = -1e9;
    for (size_t row = 1; row < (size_t)both.fluid->info.n_y; row++)
        *entry(&both.batch, MF_START, row, 4) = row % 2 ? NAN : INFINITY;
    solve(&both, &both.batch);
    assert_memory_equal(entry(&both.batch, MF_OUTCOME, MF_OUTCOME_STATUS, 0), expected,
                        sizeof expected);
    finish(&both);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_agrees_with_persistent_from_any_start),
        cmocka_unit_test(test_boils_from_cold_and_warm_starts),
        cmocka_unit_test(test_linearising_alone_finds_the_phases),
        cmocka_unit_test(test_jacobians_are_those_of_the_residual),
        cmocka_unit_test(test_bad_cells_get_a_status),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
