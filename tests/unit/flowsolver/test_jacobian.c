/* The assembled Jacobian against central differences of the residual, with the equilibrium solved
 * anew at every state. */
#include "tests/unit/testing.h"

#include "tests/unit/flowsolver/live/differences.h"

static void check_jacobian(rig *test, const char *components, const char *scheme)
{
    rig_load(test, components, scheme);
    rig_assemble(test, 100);
    assert_true(test->system.conduction.kappa_varies);
    assert_jacobian_matches_differences(test);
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
    const mf_system *system = &test->system;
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
