/* The blocks against finite differences. */
#include "tests/unit/flashservice/flash_cases.h"
#include "tests/unit/testing.h"

enum { STATES = 24 };

/* Solved again with a row moved by a multiple of each cell's step. */
static mf_batch solve_moved(const test_fluid *fluid, const mf_batch *batch, mf_array array,
                            size_t row, const double *step, double times)
{
    mf_batch moved = batch_copy(fluid, batch);
    for (size_t cell = 0; cell < batch->count; cell++)
        *entry(&moved, array, row, cell) += times * step[cell];
    batch_solve(fluid, &moved);
    return moved;
}

typedef struct {
    mf_array of, derivative;
    size_t columns;
} block;

/* One-sided and of second order, so that it can start from a bound. Cells with no step are left. */
static void check_column(const test_fluid *fluid, const mf_batch *batch, mf_array array,
                         size_t column, const double *step, const block *blocks)
{
    mf_batch once = solve_moved(fluid, batch, array, column, step, 1);
    mf_batch twice = solve_moved(fluid, batch, array, column, step, 2);
    for (const block *b = blocks; b->columns; b++)
        for (size_t row = 0; row < mf_array_rows(&fluid->info, b->of); row++)
            for (size_t cell = 0; cell < batch->count; cell++) {
                double value = *entry(batch, b->of, row, cell);
                double change = 2 * (*entry(&once, b->of, row, cell) - value) -
                                0.5 * (*entry(&twice, b->of, row, cell) - value);
                double exact = *entry(batch, b->derivative, row * b->columns + column, cell);
                double noise = 2e-12 * (fabs(value) + (b->of == MF_F ? 1 : 1e-3));
                assert_close(change, exact * step[cell], 1e-4 * fabs(change) + noise);
            }
    batch_free(&once);
    batch_free(&twice);
}

static double first_fraction(const test_fluid *fluid, const mf_batch *batch, size_t cell)
{
    double z = 1;
    for (size_t x = MF_X_Z; x <= (size_t)fluid->info.n_components; x++)
        z -= *entry(batch, MF_STATE, x, cell);
    return z;
}

/* A short step away from the bounds: the equilibrium varies on the scale of a trace component's own
 * amount, or of its solubility. */
static double step_in_z(const test_fluid *fluid, const mf_batch *batch, size_t x, size_t cell)
{
    size_t nx = (size_t)fluid->info.n_components + 1;
    double first = first_fraction(fluid, batch, cell);
    double size = fmin(1e-7, 1e-9 + 1e-5 * fmin(first, *entry(batch, MF_STATE, x, cell)));
    for (size_t row = 1; row < (size_t)fluid->info.n_y; row++)
        size = fmin(size, 3e-5 / fabs(*entry(batch, MF_Y_DERIVATIVE, row * nx + x, cell)));
    return first > 1e-6 ? size : -size;
}

static void check_by_x(const test_fluid *fluid, const mf_batch *batch, const block *blocks)
{
    for (size_t x = 0; x <= (size_t)fluid->info.n_components; x++) {
        double step[STATES] = {0};
        for (size_t cell = 0; cell < STATES; cell++) {
            double p = *entry(batch, MF_STATE, MF_X_P, cell);
            step[cell] = x == MF_X_P ? 1e-7 * p : 1e-3;
            if (x >= MF_X_Z)
                step[cell] = step_in_z(fluid, batch, x, cell);
        }
        check_column(fluid, batch, MF_STATE, x, step, blocks);
    }
}

/* ph problems that start from their solutions. */
static mf_batch equilibrated(const test_fluid *fluid, const region *where)
{
    mf_batch batch = batch_in_region(fluid, where, STATES, 5);
    batch_solve(fluid, &batch);
    batch_release_temperature(&batch);
    batch_start_from(fluid, &batch, &batch, 0);
    batch_solve(fluid, &batch);
    return batch;
}

static void derivatives_are_those_of_the_equilibrium(void **state)
{
    (void)state;
    for (const region *where = regions; where->components; where++) {
        test_fluid *fluid = fluid_open(where->components);
        size_t nx = (size_t)fluid->info.n_components + 1;
        fluid->options.tolerance = 2e-13;
        mf_batch batch = equilibrated(fluid, where);
        check_by_x(fluid, &batch,
                   (block[]){{MF_Y, MF_Y_DERIVATIVE, nx}, {MF_VALUE, MF_DERIVATIVE, nx}, {0}});
        batch_free(&batch);
        fluid_close(fluid);
    }
}

/* Linearised at a Y that is inside its bounds and off equilibrium in every entry. */
static mf_batch disturbed(test_fluid *fluid, const region *where)
{
    mf_batch batch = equilibrated(fluid, where);
    uint64_t seed = 6;
    for (size_t row = 0; row < (size_t)fluid->info.n_y; row++)
        for (size_t cell = 0; cell < STATES; cell++) {
            double *Y = entry(&batch, MF_START, row, cell), shift = random_uniform(&seed) + 0.1;
            *Y = *Y > 0 ? *Y * (1 - (row ? 0.02 : 0.002) * shift) : 1e-7;
        }
    fluid->options.iteration_limit = 0;
    batch_solve(fluid, &batch);
    return batch;
}

/* Short enough to move F only a little, which an insoluble component's fraction does at once. */
static double step_in_y(const mf_batch *batch, size_t ny, size_t column, size_t cell)
{
    double size = column ? 1e-8 : 1e-5;
    for (size_t row = 0; row < ny; row++)
        size = fmin(size, 1e-4 / fabs(*entry(batch, MF_J_Y, row * ny + column, cell)));
    return size;
}

static void jacobians_are_those_of_the_residual(void **state)
{
    (void)state;
    for (const region *where = regions; where->components; where++) {
        test_fluid *fluid = fluid_open(where->components);
        size_t nx = (size_t)fluid->info.n_components + 1, ny = (size_t)fluid->info.n_y;
        mf_batch batch = disturbed(fluid, where);
        check_by_x(fluid, &batch, (block[]){{MF_F, MF_J_X, nx}, {0}});
        for (size_t row = 0; row < ny; row++) {
            double step[STATES];
            for (size_t cell = 0; cell < STATES; cell++)
                step[cell] = step_in_y(&batch, ny, row, cell);
            check_column(fluid, &batch, MF_START, row, step, (block[]){{MF_F, MF_J_Y, ny}, {0}});
        }
        batch_free(&batch);
        fluid_close(fluid);
    }
}

/* J_Y dY + side = 0, where both stand in one of `columns` columns of their arrays. */
static void assert_solves(const test_fluid *fluid, const mf_batch *batch, mf_array dY,
                          mf_array side, size_t column, size_t columns)
{
    size_t ny = (size_t)fluid->info.n_y;
    for (size_t cell = 0; cell < batch->count; cell++)
        for (size_t row = 0; row < ny; row++) {
            double sum = *entry(batch, side, row * columns + column, cell), size = fabs(sum);
            double largest = 0;
            for (size_t k = 0; k < ny; k++) {
                double change = *entry(batch, dY, k * columns + column, cell);
                sum += *entry(batch, MF_J_Y, row * ny + k, cell) * change;
                size += fabs(*entry(batch, MF_J_Y, row * ny + k, cell) * change);
                largest = fmax(largest, fabs(change));
            }
            assert_close(sum, 0, 1e-9 * size + 1e-13 * largest);
        }
}

/* The properties a little way along dY0 have moved by that share of their local Newton corrections.
 */
static void check_corrections(const test_fluid *fluid, const mf_batch *batch)
{
    double shares[STATES];
    mf_batch moved = batch_copy(fluid, batch);
    for (size_t cell = 0; cell < STATES; cell++) {
        double longest = 1; /* near-critical phases make dY0 very long */
        for (size_t row = 1; row < (size_t)fluid->info.n_y; row++)
            longest = fmax(longest, fabs(*entry(batch, MF_Y_CORRECTION, row, cell)));
        shares[cell] = 1e-6 / longest;
    }
    for (size_t i = 0; i < (size_t)fluid->info.n_y * STATES; i++)
        moved.array[MF_START][i] += shares[i % STATES] * batch->array[MF_Y_CORRECTION][i];
    batch_solve(fluid, &moved);
    for (size_t i = 0; i < mf_array_rows(&fluid->info, MF_VALUE) * STATES; i++) {
        double value = batch->array[MF_VALUE][i], change = moved.array[MF_VALUE][i] - value;
        assert_close(change, shares[i % STATES] * batch->array[MF_CORRECTION][i],
                     1e-3 * fabs(change) + 1e-12 * fabs(value));
    }
    batch_free(&moved);
}

static void blocks_are_the_schur_complements(void **state)
{
    (void)state;
    for (const region *where = regions; where->components; where++) {
        test_fluid *fluid = fluid_open(where->components);
        size_t nx = (size_t)fluid->info.n_components + 1;
        mf_batch batch = disturbed(fluid, where);
        assert_memory_equal(batch.array[MF_Y], batch.array[MF_START],
                            (size_t)fluid->info.n_y * STATES * sizeof(double));
        assert_solves(fluid, &batch, MF_Y_CORRECTION, MF_F, 0, 1);
        for (size_t x = 0; x < nx; x++)
            assert_solves(fluid, &batch, MF_Y_DERIVATIVE, MF_J_X, x, nx);
        check_corrections(fluid, &batch);
        batch_free(&batch);
        fluid_close(fluid);
    }
}

/* Y does not say which root a phase is on, so this has to be found again from F. */
static void linearising_at_a_solution_repeats_it(void **state)
{
    (void)state;
    for (const region *where = regions; where->components; where++) {
        test_fluid *fluid = fluid_open(where->components);
        mf_batch batch = batch_in_region(fluid, where, 400, 7);
        batch_solve(fluid, &batch);
        batch_release_temperature(&batch);
        batch_start_from(fluid, &batch, &batch, 0);
        fluid->options.iteration_limit = 0;
        batch_solve(fluid, &batch);
        for (size_t cell = 0; cell < batch.count; cell++) {
            assert_close(*entry(&batch, MF_OUTCOME, MF_OUTCOME_STATUS, cell), MF_CELL_OK, 0);
            assert_close(*entry(&batch, MF_OUTCOME, MF_OUTCOME_RESIDUAL, cell), 0, 1e-10);
        }
        batch_free(&batch);
        fluid_close(fluid);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(derivatives_are_those_of_the_equilibrium),
        cmocka_unit_test(jacobians_are_those_of_the_residual),
        cmocka_unit_test(blocks_are_the_schur_complements),
        cmocka_unit_test(linearising_at_a_solution_repeats_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
