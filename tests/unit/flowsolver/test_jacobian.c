/* The assembled Jacobian against central differences of the residual, with the equilibrium solved
 * anew at every state. */
#include "tests/unit/testing.h"

#include "protocol/base/memory.h"
#include "tests/unit/flowsolver/live/rig.h"

/* By columns. */
static double *dense_jacobian(const rig *test)
{
    const mf_matrix *matrix = &test->newton.system.jacobian;
    size_t n = (size_t)matrix->block_size;
    double *dense = mf_alloc(test->size * test->size, sizeof *dense);
    for (mf_index row = 0; row < matrix->n_rows; row++)
        for (mf_index k = matrix->columns.start[row]; k < matrix->columns.start[row + 1]; k++)
            for (size_t j = 0; j < n; j++)
                memcpy(dense + (matrix->columns.item[k] * n + j) * test->size + row * n,
                       mf_block(matrix, k) + j * n, n * sizeof *dense);
    return dense;
}

static void check_column(rig *test, size_t unknown, const double *column)
{
    const mf_system *system = &test->newton.system;
    int n_x = test->newton.state.n_x;
    double *X = test->newton.state.X + unknown, middle = *X, nudge = rig_nudge((int)unknown % n_x);
    double *above = mf_alloc(test->size, sizeof *above), largest[MF_MAX_X] = {0};
    *X = middle + nudge;
    rig_assemble(test, 100);
    memcpy(above, system->residual, test->size * sizeof *above);
    *X = middle - nudge;
    rig_assemble(test, 100);
    *X = middle;

    for (size_t row = 0; row < test->size; row++)
        largest[row % n_x] = fmax(largest[row % n_x], fabs(column[row]));
    for (size_t row = 0; row < test->size; row++)
        assert_close(column[row], (above[row] - system->residual[row]) / (2 * nudge),
                     1e-6 * largest[row % n_x] + 1e-13 * system->turnover[row] / nudge);
    free(above);
}

static void check_jacobian(rig *test, const char *components, const char *scheme)
{
    rig_load(test, components, scheme);
    rig_assemble(test, 100);
    assert_true(test->newton.system.fluxes.kappa_varies);
    double *jacobian = dense_jacobian(test);
    for (size_t unknown = 0; unknown < test->size; unknown++)
        check_column(test, unknown, jacobian + unknown * test->size);
    free(jacobian);
}

static void test_mpfa(void **user)
{
    check_jacobian(*user, "[H2O, CO2]", "mpfa");
}

static void test_tpfa(void **user)
{
    check_jacobian(*user, "[H2O, CO2]", "tpfa");
}

static void test_three_components(void **user)
{
    check_jacobian(*user, "[H2O, CO2, N2]", "mpfa");
}

/* Whatever leaves one cell enters another, so the residuals sum to the net inflow alone. */
static void test_fluxes_conserve(void **user)
{
    rig *test = *user;
    rig_load(test, "[H2O, CO2]", "mpfa");
    rig_assemble(test, 100);
    const mf_system *system = &test->newton.system;
    for (size_t balance = 0; balance < 3; balance++) {
        double sum = 0, size = 0;
        for (size_t row = balance; row < test->size; row += 3) {
            sum += system->residual[row];
            size += fabs(system->residual[row]);
        }
        assert_close(sum, -system->net_inflow[balance], 1e-11 * size);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test_teardown(test_mpfa, rig_unload),
                                       cmocka_unit_test_teardown(test_tpfa, rig_unload),
                                       cmocka_unit_test_teardown(test_three_components, rig_unload),
                                       cmocka_unit_test_teardown(test_fluxes_conserve, rig_unload)};
    return cmocka_run_group_tests(tests, rig_start, rig_stop);
}
