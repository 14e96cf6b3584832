/* Away from equilibrium, the step from the Schur complement against that of the full system
 *
 *     [ R_X  R_Y ] [ dX ]     [ R ]
 *     [ J_X  J_Y ] [ dY ] = - [ F ],
 *
 * whose upper blocks are differences of the balances and whose lower ones are the worker's. */
#include "tests/unit/testing.h"

#include <petscsys.h>
/* Needs the one above. */
#include <petscblaslapack.h>

#include "flowsolver/solver/newton/linear_step.h"
#include "flowsolver/solver/newton/update.h"
#include "protocol/base/memory.h"
#include "tests/unit/flowsolver/live/rig.h"

/* The unknowns are all X and then all Y, as the state has them. By columns. */
typedef struct {
    rig *test;
    size_t size;
    double *matrix, *step;
} full_system;

static void leave_equilibrium(mf_state *state)
{
    uint64_t seed = 2;
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        mf_X(state, cell)[MF_X_H] += 100 * (random_uniform(&seed) - 0.5);
        for (int i = 0; i < state->n_y; i++) {
            double *Y = mf_Y(state, cell) + i;
            /* Off the bounds too, where the residual has a kink. */
            *Y = *Y * (1 - 2e-3 * random_uniform(&seed)) + 1e-5;
        }
    }
}

static void difference_column(full_system *full, size_t column, double *unknown, double nudge)
{
    rig *test = full->test;
    const mf_system *system = &test->system;
    double middle = *unknown, *entries = full->matrix + column * full->size;
    *unknown = middle + nudge;
    rig_assemble(test, 0);
    memcpy(entries, system->residual, test->size * sizeof *entries);
    *unknown = middle - nudge;
    rig_assemble(test, 0);
    *unknown = middle;
    for (size_t row = 0; row < test->size; row++)
        entries[row] = (entries[row] - system->residual[row]) / (2 * nudge);
}

static void add_balances(full_system *full)
{
    rig *test = full->test;
    mf_state *state = &test->state;
    for (size_t k = 0; k < test->size; k++)
        difference_column(full, k, state->X + k, rig_nudge((int)k % state->n_x));
    for (size_t k = 0; k < full->size - test->size; k++)
        difference_column(full, test->size + k, state->Y + k, 1e-6 * fmax(state->Y[k], 0.1));
    rig_assemble(test, 0);
    for (size_t row = 0; row < test->size; row++)
        full->step[row] = -test->system.residual[row];
}

static void fill(void *user, size_t first, const mf_batch *asked)
{
    const mf_state *state = &((full_system *)user)->test->state;
    for (size_t k = 0; k < asked->count; k++) {
        for (int j = 0; j < state->n_x; j++)
            asked->array[MF_STATE][j * asked->count + k] = mf_X(state, (mf_index)(first + k))[j];
        for (int i = 0; i < state->n_y; i++)
            asked->array[MF_START][i * asked->count + k] = mf_Y(state, (mf_index)(first + k))[i];
    }
}

static void take(void *user, size_t first, const mf_batch *answer)
{
    full_system *full = user;
    size_t n_x = (size_t)full->test->state.n_x, n_y = (size_t)full->test->state.n_y;
    for (size_t k = 0, n = answer->count; k < n; k++)
        for (size_t i = 0; i < n_y; i++) {
            size_t first_y = full->test->size + (first + k) * n_y, row = first_y + i;
            full->step[row] = -answer->array[MF_F][i * n + k];
            for (size_t j = 0; j < n_x; j++)
                full->matrix[((first + k) * n_x + j) * full->size + row] =
                    answer->array[MF_J_X][(i * n_x + j) * n + k];
            for (size_t j = 0; j < n_y; j++)
                full->matrix[(first_y + j) * full->size + row] =
                    answer->array[MF_J_Y][(i * n_y + j) * n + k];
        }
}

static void add_local_equations(full_system *full)
{
    mf_flash_job job = {.count = (size_t)full->test->state.n_cells,
                        .options = {.tolerance = 1e-13},
                        .starts = true,
                        .wanted = MF_WANT(MF_F) | MF_WANT(MF_J_X) | MF_WANT(MF_J_Y),
                        .fill = fill,
                        .take = take,
                        .user = full};
    mf_error error;
    assert_true(mf_pool_run(full->test->problem.pool, &job, 1, &error));
}

static void solve_full(full_system *full)
{
    PetscBLASInt size = (PetscBLASInt)full->size, one = 1, failure = 0;
    PetscBLASInt *pivots = mf_alloc(full->size, sizeof *pivots);
    LAPACKgesv_(&size, &one, full->matrix, &size, pivots, full->step, &size, &failure);
    assert_int_equal(failure, 0);
    free(pivots);
}

static void solve_reduced(rig *test, mf_update *update)
{
    const mf_system *system = &test->system;
    double corrections = 0;
    for (size_t row = 0; row < test->size; row++)
        corrections =
            fmax(corrections, fabs(system->correction[row]) / system->residual_scale[row]);
    assert_true(corrections > 1e-3); /* or the test would not see them */

    mf_linear_step step = {.options = &test->problem.options,
                           .system = system,
                           .state = &test->state,
                           .solver = test->linear};
    mf_linear_step_init(&step);
    mf_error error;
    int iterations = 0;
    assert_true(mf_linear_step_solve(&step, 0, update->dX, &iterations, &error));
    mf_linear_step_free(&step);
    mf_update_expand(update, &test->state);
}

static void compare(const double *reduced, const double *full, size_t n_cells, size_t entries)
{
    for (size_t entry = 0; entry < entries; entry++) {
        double largest = 0;
        for (size_t cell = 0; cell < n_cells; cell++)
            largest = fmax(largest, fabs(full[cell * entries + entry]));
        for (size_t k = entry; k < n_cells * entries; k += entries)
            assert_close(reduced[k], full[k], 1e-5 * largest);
    }
}

static void test_schur_step_is_the_full_step(void **user)
{
    rig *test = *user;
    rig_load(test, "[H2O, CO2]", "mpfa");
    mf_state *state = &test->state;

    leave_equilibrium(state);
    size_t n_cells = (size_t)state->n_cells, size = test->size + n_cells * state->n_y;
    full_system full = {test, size, mf_alloc(size * size, sizeof(double)),
                        mf_alloc(size, sizeof(double))};
    add_balances(&full);
    add_local_equations(&full);
    solve_full(&full);
    mf_update update;
    mf_update_init(&update, state);
    solve_reduced(test, &update);
    compare(update.dX, full.step, n_cells, (size_t)state->n_x);
    compare(update.dY, full.step + test->size, n_cells, (size_t)state->n_y);
    mf_update_free(&update);
    free(full.matrix);
    free(full.step);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(test_schur_step_is_the_full_step, rig_unload)};
    return cmocka_run_group_tests(tests, rig_start, rig_stop);
}
