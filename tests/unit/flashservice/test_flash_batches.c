/* What a backend promises of a batch: the same bits for a cell anywhere, and a status for each. */
#include <float.h>

#include "protocol/base/memory.h"
#include "tests/unit/flashservice/flash_cases.h"
#include "tests/unit/testing.h"

enum { STATES = 61 };

static void clear_results(const test_fluid *fluid, const mf_batch *batch)
{
    for (mf_array array = MF_OUTCOME; array < MF_ARRAYS; array++)
        for (size_t i = 0; i < mf_array_rows(&fluid->info, array) * batch->count; i++)
            batch->array[array][i] = NAN;
}

static void assert_same_bits(const test_fluid *fluid, const mf_batch *got, const mf_batch *expected)
{
    for (mf_array array = MF_OUTCOME; array < MF_ARRAYS; array++)
        if (got->array[array])
            assert_memory_equal(got->array[array], expected->array[array],
                                mf_array_rows(&fluid->info, array) * got->count * sizeof(double));
}

/* Cells of all kinds side by side: pT and ph; near, far and no starts; and a bad one. */
static mf_batch mixed_batch(const test_fluid *fluid, const region *where)
{
    mf_batch batch = batch_in_region(fluid, where, STATES, 8);
    batch_solve(fluid, &batch);
    for (size_t cell = 0; cell < STATES; cell++) {
        size_t source = cell % 7 ? cell : (cell + 1) % STATES;
        for (size_t row = 0; row < (size_t)fluid->info.n_y; row++)
            *entry(&batch, MF_START, row, cell) =
                cell % 11 ? *entry(&batch, MF_Y, row, source) : NAN;
        *entry(&batch, MF_STATE, MF_X_P, cell) *= cell == 30 ? -1 : 1.003;
        *entry(&batch, MF_STATE, MF_X_H, cell) =
            *entry(&batch, MF_OUTCOME, MF_OUTCOME_H, cell) + 50;
        if (cell % 3)
            *entry(&batch, MF_HOLD, 0, cell) = 0;
    }
    return batch;
}

static void compare_kernels(const test_fluid *fluid, const mf_batch *reference)
{
    mf_persistent_choose_kernel(fluid->model, MF_SCALAR, false);
    batch_solve(fluid, reference);
    mf_batch batch = batch_copy(fluid, reference);
    for (int variant = 1; variant < 2 * MF_WIDTHS; variant++) {
        if (!mf_width_is_usable((mf_width)(variant / 2)))
            continue;
        mf_persistent_choose_kernel(fluid->model, (mf_width)(variant / 2), variant % 2);
        clear_results(fluid, &batch);
        /* Pieces that give each cell another lane and other neighbours in each variant. */
        size_t cut = 3 * (size_t)variant;
        mf_persistent_backend.solve(fluid->model, &fluid->options, &batch, cut, STATES - cut);
        mf_persistent_backend.solve(fluid->model, &fluid->options, &batch, 0, cut);
        assert_same_bits(fluid, &batch, reference);
    }
    batch_free(&batch);
}

static void every_kernel_and_place_gives_the_same_bits(void **state)
{
    (void)state;
    const mf_flash_options options[] = {
        {1e-8, 80, MF_METHOD_FAST}, {1e-3, 10, MF_METHOD_PAPER}, {1e-8, 0, MF_METHOD_FAST}};
    for (const region *where = regions; where->components; where++) {
        test_fluid *fluid = fluid_open(where->components);
        mf_batch batch = mixed_batch(fluid, where);
        for (size_t k = 0; k < MF_COUNT(options); k++) {
            fluid->options = options[k];
            compare_kernels(fluid, &batch);
        }
        batch_free(&batch);
        fluid_close(fluid);
    }
}

static void an_array_does_not_depend_on_which_others_are_wanted(void **state)
{
    (void)state;
    test_fluid *fluid = fluid_open(regions[0].components);
    mf_batch all = mixed_batch(fluid, &regions[0]), spare = batch_copy(fluid, &all);
    for (int limit = 0; limit <= 80; limit += 80) {
        fluid->options.iteration_limit = limit;
        batch_solve(fluid, &all);
        for (mf_array wanted = MF_OUTCOME; wanted < MF_ARRAYS; wanted++) {
            mf_batch one = spare;
            for (mf_array array = MF_Y; array < MF_ARRAYS; array++)
                one.array[array] = array == wanted ? spare.array[array] : NULL;
            clear_results(fluid, &spare);
            batch_solve(fluid, &one);
            assert_same_bits(fluid, &one, &all);
        }
    }
    batch_free(&spare);
    batch_free(&all);
    fluid_close(fluid);
}

static void assert_all_finite(const test_fluid *fluid, const mf_batch *batch)
{
    for (mf_array array = MF_OUTCOME; array < MF_ARRAYS; array++)
        for (size_t i = 0; i < mf_array_rows(&fluid->info, array) * batch->count; i++)
            assert_true(isfinite(batch->array[array][i]));
}

static void each_bad_state_gets_its_status(void **state)
{
    (void)state;
    static const struct {
        double p, h, z, T;
        mf_cell_status status;
    } cases[] = {
        {0, 0, 0.1, 0, MF_CELL_BAD_STATE},        {NAN, 0, 0.1, 0, MF_CELL_BAD_STATE},
        {1e7, INFINITY, 0, 0, MF_CELL_BAD_STATE}, {1e7, 0, NAN, 0, MF_CELL_BAD_STATE},
        {1e7, 0, -1e-3, 0, MF_CELL_BAD_STATE},    {1e7, 0, 1.001, 0, MF_CELL_BAD_STATE},
        {1e7, 0, 0.1, NAN, MF_CELL_BAD_STATE},    {1e10, 0, 0.1, 0, MF_CELL_OUT_OF_RANGE},
        {1e7, 1e6, 0.1, 0, MF_CELL_OUT_OF_RANGE}, {1e7, -1e300, 0.1, 0, MF_CELL_OUT_OF_RANGE},
        {1e7, 0, 0.1, 20, MF_CELL_OUT_OF_RANGE},  {1e7, NAN, 0.1, 400, MF_CELL_OK},
        {1e7, 0, 1 + DBL_EPSILON, 0, MF_CELL_OK}, {1e7, 0, -1e-17, 0, MF_CELL_OK},
        {1e7, -3e4, 1e-300, 0, MF_CELL_OK},       {1e7, -3e4, 1e-60, 0, MF_CELL_OK},
    };
    test_fluid *fluid = fluid_open("H2O CO2");
    mf_batch batch = batch_new(fluid, MF_COUNT(cases));
    for (size_t cell = 0; cell < batch.count; cell++) {
        *entry(&batch, MF_STATE, MF_X_P, cell) = cases[cell].p;
        *entry(&batch, MF_STATE, MF_X_H, cell) = cases[cell].h;
        *entry(&batch, MF_STATE, MF_X_Z, cell) = cases[cell].z;
        *entry(&batch, MF_HOLD, 0, cell) = cases[cell].T;
    }
    for (int warm = 0; warm < 2; warm++) {
        clear_results(fluid, &batch);
        batch_solve(fluid, &batch);
        assert_all_finite(fluid, &batch);
        for (size_t cell = 0; cell < batch.count; cell++)
            assert_close(*entry(&batch, MF_OUTCOME, MF_OUTCOME_STATUS, cell), cases[cell].status,
                         0);
        batch_start_from(fluid, &batch, &batch, 5);
    }
    batch_free(&batch);
    fluid_close(fluid);
}

static void nonsense_starts_do_no_harm(void **state)
{
    (void)state;
    const double nonsense[] = {0, 1, -1, 0.5, 1e-300, 400, 1e300, NAN, INFINITY};
    test_fluid *fluid = fluid_open(regions[0].components);
    mf_batch cold = batch_in_region(fluid, &regions[0], 1000, 9);
    batch_solve(fluid, &cold);
    mf_batch batch = batch_copy(fluid, &cold);
    batch_release_temperature(&batch);
    uint64_t seed = 10;
    const size_t choices = MF_COUNT(nonsense);
    for (size_t i = 0; i < (size_t)fluid->info.n_y * batch.count; i++)
        batch.array[MF_START][i] = nonsense[(size_t)(random_uniform(&seed) * (double)choices)];
    batch_solve(fluid, &batch);
    for (size_t cell = 0; cell < batch.count; cell++)
        assert_close(*entry(&batch, MF_Y, 0, cell), *entry(&cold, MF_Y, 0, cell), 1e-6);
    fluid->options.iteration_limit = 0;
    batch_solve(fluid, &batch);
    assert_all_finite(fluid, &batch);
    batch_free(&batch);
    batch_free(&cold);
    fluid_close(fluid);
}

static void unconverged_cells_are_linearised_at_their_start(void **state)
{
    (void)state;
    test_fluid *fluid = fluid_open(regions[1].components);
    mf_batch batch = batch_in_region(fluid, &regions[1], 9, 11);
    batch_solve(fluid, &batch);
    batch_release_temperature(&batch);
    batch_start_from(fluid, &batch, &batch, 1);
    fluid->options.tolerance = -1; /* out of reach */
    batch_solve(fluid, &batch);
    for (size_t cell = 0; cell < batch.count; cell++)
        assert_close(*entry(&batch, MF_OUTCOME, MF_OUTCOME_STATUS, cell), MF_CELL_UNCONVERGED, 0);
    assert_memory_equal(batch.array[MF_Y], batch.array[MF_START],
                        (size_t)fluid->info.n_y * batch.count * sizeof(double));
    assert_all_finite(fluid, &batch);
    batch_free(&batch);
    fluid_close(fluid);
}

/* More than the vector kernels take, all but two of them absent. */
static void absent_components_change_nothing(void **state)
{
    (void)state;
    test_fluid *few = fluid_open("H2O CO2");
    test_fluid *many = fluid_open("H2O CO2 N2 H2 O2 Ar He CO H2S SO2 NH3 C1 C2 C3 nC4 nC5 nC10");
    mf_batch expected = batch_in_region(few, &regions[0], 20, 12), got = batch_new(many, 20);
    batch_solve(few, &expected);
    batch_release_temperature(&expected);
    memcpy(got.array[MF_STATE], expected.array[MF_STATE], 3 * got.count * sizeof(double));
    batch_solve(many, &got);
    assert_all_finite(many, &got);
    for (size_t i = 0; i < 3 * got.count; i++) /* T, s and y */
        assert_close(got.array[MF_Y][i], expected.array[MF_Y][i], 1e-7);
    batch_free(&got);
    batch_free(&expected);
    fluid_close(many);
    fluid_close(few);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_and_place_gives_the_same_bits),
        cmocka_unit_test(an_array_does_not_depend_on_which_others_are_wanted),
        cmocka_unit_test(each_bad_state_gets_its_status),
        cmocka_unit_test(nonsense_starts_do_no_harm),
        cmocka_unit_test(unconverged_cells_are_linearised_at_their_start),
        cmocka_unit_test(absent_components_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
