/* The Jacobian of deviated wells under gravity and under each control, against differences. */
#include "tests/unit/testing.h"

#include "flowsolver/equations/wells/flow.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "tests/unit/flowsolver/live/differences.h"

static const char case_format[] =
    "mesh: {box: {size: [12, 36], cells: [2, 3]}, thickness: 4}\n"
    "fluid: {components: [H2O, CO2], viscosity: lbc}\n"
    "solver: {flux: tpfa, linear: direct}\n"
    "gravity: 9.81\n"
    "rock: [{porosity: 0.3, permeability: [2e-14, 1e-14], density: 2600, heat_capacity: 800,\n"
    "        bulk_conductivity: 2}]\n"
    "relative_permeability: {exponent: 2}\n"
    "initial: {pressure: 10 MPa, temperature: 450, composition: {H2O: 1}}\n"
    "boundaries:\n"
    "  - {where: xmax, produce: {flux: 2e-4 kg/m2/s}}\n"
    "  - {where: ymax, inject: {flux: 1e-4 kg/m2/s, enthalpy: -30000, composition: {H2O: 1}}}\n"
    "heat_sources: [{at: [1, 1], power: 1 kW}]\n"
    "wells:\n"
    "  - {name: w, path: [[1, 35], [11, 20], [1, 10], [11, 1]], reference_elevation: %s}\n"
    "time: {end: 1 d}\n";

#define FIZZY "temperature: 330, composition: {H2O: 0.5, CO2: 0.5}"

/* Some of the well's cells are closed in each case, so that their part is checked too. */
static void check(void **user, const char *elevation_and_control, mf_well_mode mode)
{
    rig *test = *user;
    char *text = mf_format(case_format, elevation_and_control);
    rig_load_case(test, text);
    free(text);
    assert_jacobian_matches_differences(test);

    const mf_model *model = &test->problem.model;
    mf_well_flow flow = mf_well_flow_solve(model->wells, model, &test->state);
    size_t open = 0;
    for (size_t k = 0; k < model->wells->n_perforations; k++)
        open += mf_value_at(flow.drawdown, k) > 0;
    mf_well_flow_free(&flow);
    assert_int_equal(flow.mode, mode);
    assert_int_equal(model->wells->n_perforations, 6);
    assert_in_range(open, 2, 5);
}

static void test_producer_at_a_molar_rate(void **user)
{
    check(user, "50, produce: {rate: 10}", MF_WELL_AT_RATE);
}

static void test_producer_at_a_mass_rate(void **user)
{
    check(user, "15, produce: {rate: 0.2 kg/s, min_pressure: 5 MPa}", MF_WELL_AT_RATE);
}

static void test_producer_at_its_pressure_limit(void **user)
{
    check(user, "-5, produce: {rate: 100 kg/s, min_pressure: 10.05 MPa}", MF_WELL_AT_PRESSURE);
}

static void test_injector_at_a_mass_rate(void **user)
{
    check(user, "50, inject: {rate: 0.2 kg/s, " FIZZY "}", MF_WELL_AT_RATE);
}

static void test_injector_at_a_pressure(void **user)
{
    check(user, "20, inject: {pressure: 10 MPa, " FIZZY "}", MF_WELL_AT_PRESSURE);
}

static void test_injector_by_enthalpy_at_its_rate_limit(void **user)
{
    check(user,
          "20, inject: {pressure: 20 MPa, max_rate: 10, enthalpy: -5000,"
          " composition: {H2O: 0.9, CO2: 0.1}}",
          MF_WELL_AT_RATE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(test_producer_at_a_molar_rate, rig_unload),
        cmocka_unit_test_teardown(test_producer_at_a_mass_rate, rig_unload),
        cmocka_unit_test_teardown(test_producer_at_its_pressure_limit, rig_unload),
        cmocka_unit_test_teardown(test_injector_at_a_mass_rate, rig_unload),
        cmocka_unit_test_teardown(test_injector_at_a_pressure, rig_unload),
        cmocka_unit_test_teardown(test_injector_by_enthalpy_at_its_rate_limit, rig_unload)};
    return cmocka_run_group_tests(tests, rig_start, rig_stop);
}
