#include "tests/unit/testing.h"

#include "flowsolver/grid/read.h"
#include "flowsolver/model/curves/curves.h"
#include "orchestrator/formats/yaml.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/settings.h"

enum { LIQUID, GAS, CAPILLARY = -1 };

static const mf_fluid_info two_phases = {.n_phases = 2, .phases = {"liquid", "gas"}};
static const mf_fluid_info three_phases = {.n_phases = 3, .phases = {"aqueous", "liquid", "gas"}};

/* Reads the curves of a case of four cells in a row, and returns whether they are valid. */
static bool read_case(mf_curves *curves, const char *keys, const mf_fluid_info *fluid,
                      mf_error *error)
{
    char *text = mf_format("mesh: {box: {size: [4], cells: [4]}}\n%s", keys);
    mf_value *root = mf_yaml_parse(text, "case", true, error);
    assert_non_null(root);
    mf_grid *grid = mf_grid_read(mf_get(root, "mesh"));
    mf_get(root, "rock");
    mf_curves_read(curves, root, grid, fluid);
    bool ok = mf_settings_validate(root, error);
    mf_grid_free(grid);
    mf_value_free(root);
    free(text);
    return ok;
}

static mf_curves read_good(const char *keys, const mf_fluid_info *fluid)
{
    mf_curves curves;
    mf_error error;
    if (!read_case(&curves, keys, fluid, &error))
        fail_msg("%s", error.text);
    return curves;
}

static double at(const mf_curves *curves, mf_index cell, int which, double s, double *derivative)
{
    const mf_rock_curves *rock = mf_curves_of(curves, cell);
    double ignored = 0;
    derivative = derivative ? derivative : &ignored;
    return which == CAPILLARY ? mf_capillary_pressure_at(rock, s, derivative)
                              : mf_relative_permeability_at(rock, which, s, derivative);
}

#define KR "relative_permeability: "
#define PC "capillary_pressure: "
#define RESIDUALS "residual: {liquid: 0.3, gas: 0.1}"

/* With those residuals, S = 1/4 for the liquid at s = 0.45, and 3/4 for the gas at s = 0.55. */
static const struct {
    const char *keys;
    int which;
    double s, value;
} samples[] = {
    {"", GAS, 0.3, 0.3},
    {KR "{exponent: 2}", LIQUID, 0.3, 0.09},
    {KR "{exponent: {gas: 3}, end_point: {gas: 0.8}, " RESIDUALS "}", GAS, 0.55, 0.3375},
    {KR "{exponent: {gas: 3}, end_point: {gas: 0.8}, " RESIDUALS "}", LIQUID, 0.45, 0.25},
    {KR "{residual: {liquid: 0.3}}", GAS, 0.35, 0.5},
    {KR "{residual: 0.2, full_at: {gas: 0.6}}", GAS, 0.5, 0.75},
    {KR "{model: corey, " RESIDUALS "}", LIQUID, 0.45, 1.0 / 256},
    {KR "{model: corey, " RESIDUALS "}", GAS, 0.55, 9.0 / 16 * 15 / 16},
    {KR "{model: corey, wetting: gas, " RESIDUALS "}", GAS, 0.55, 81.0 / 256},
    {KR "{model: {liquid: corey, gas: complement}, " RESIDUALS "}", GAS, 0.55, 255.0 / 256},
    {KR "{model: {liquid: complement, gas: power}, exponent: 2}", LIQUID, 0.25, 7.0 / 16},
    {KR "{model: brooks_corey, lambda: 1, " RESIDUALS "}", LIQUID, 0.45, 1.0 / 1024},
    {KR "{model: brooks_corey, lambda: 1, " RESIDUALS "}", GAS, 0.55, 9.0 / 16 * 63 / 64},
    {KR "{model: van_genuchten, m: 0.5}", LIQUID, 0.6, 0.04 * 0.7745966692414834},
    {KR "{model: van_genuchten, m: 0.5}", GAS, 0.25, 0.5 * 7 / 16},
    {KR "{model: van_genuchten, m: 0.125}", GAS, 0.25, 0.48698660},
    {KR "{model: table, table: [[0.2, 0], [0.5, 0.1], [0.7, 0.5], [0.9, 1]]}", GAS, 0.6, 0.3},
    {KR "{model: {liquid: table, gas: complement}, table: [[0.2, 0], [1, 1]]}", GAS, 0.2, 0.25},
    {PC "{model: van_genuchten, pressure: 3 kPa, m: 0.5}", CAPILLARY, 0.6, 4000},
    {PC "{model: van_genuchten, pressure: 3 kPa, m: 0.5}", CAPILLARY, 0, 3e5},
    {PC "{model: van_genuchten, pressure: 3 kPa, m: 0.3, full_at: 0.9}", CAPILLARY, 0.95, 0},
    {PC "{model: brooks_corey, pressure: 1 bar, lambda: 2, residual: 0.2}", CAPILLARY, 0.4, 2e5},
    {PC "{model: brooks_corey, pressure: 1 bar, lambda: 2}", CAPILLARY, 1, 1e5},
    {PC "{model: brooks_corey, pressure: 1 bar, lambda: 2, maximum: 3e5}", CAPILLARY, 0.1, 3e5},
    {PC "{model: linear, pressure: 100, maximum: 500, residual: 0.2}", CAPILLARY, 0.4, 400},
    {PC "{model: table, table: [[0.2, 1 bar], [1, 0]], maximum: 8e4}", CAPILLARY, 0.6, 5e4},
};

static void test_values_follow_the_formulas(void **user)
{
    (void)user;
    for (size_t k = 0; k < MF_COUNT(samples); k++) {
        mf_curves curves = read_good(samples[k].keys, &two_phases);
        assert_close(at(&curves, 0, samples[k].which, samples[k].s, NULL), samples[k].value,
                     1e-7 * samples[k].value);
        assert_int_equal(curves.capillary, samples[k].which == CAPILLARY);
        mf_curves_free(&curves);
    }
}

/* Over any short interval, the chord lies between the derivatives at its ends and its middle. That
 * also rules out jumps. */
static void check_derivatives(const mf_curves *curves, int which)
{
    const double width = 1.0 / 8192;
    for (int k = -8; k < 8200; k++) {
        double s = k * width, derivatives[3], values[3], low = INFINITY, high = -INFINITY;
        for (int i = 0; i < 3; i++) {
            values[i] = at(curves, 0, which, s + i * width / 2, &derivatives[i]);
            assert_true(isfinite(values[i]) && isfinite(derivatives[i]) && values[i] >= 0);
            assert_true((which == CAPILLARY ? -derivatives[i] : derivatives[i]) >= 0);
            low = fmin(low, derivatives[i]);
            high = fmax(high, derivatives[i]);
        }
        double chord = (values[2] - values[0]) / width;
        if (k >= 0)
            assert_close(chord, (low + high) / 2, 0.6 * (high - low) + 1e-9 * (1 + fabs(chord)));
    }
}

static void test_derivatives_are_finite_and_match_the_values(void **user)
{
    (void)user;
    for (size_t k = 0; k < MF_COUNT(samples); k++) {
        mf_curves curves = read_good(samples[k].keys, &two_phases);
        check_derivatives(&curves, samples[k].which);
        mf_curves_free(&curves);
    }
}

static void test_a_lone_phase_flows_and_an_absent_one_does_not(void **user)
{
    (void)user;
    for (size_t k = 0; k < MF_COUNT(samples); k++) {
        mf_curves curves = read_good(samples[k].keys, &two_phases);
        for (int phase = LIQUID; phase <= GAS; phase++) {
            assert_close(at(&curves, 0, phase, 0, NULL), 0, 0);
            assert_close(at(&curves, 0, phase, 1, NULL), 0.9, 0.1);
        }
        mf_curves_free(&curves);
    }
}

static void test_three_phases_share_the_movable_range(void **user)
{
    (void)user;
    mf_curves curves =
        read_good(KR "{residual: {aqueous: 0.2, liquid: 0.25, gas: 0.05}}", &three_phases);
    for (int phase = 0; phase < 3; phase++)
        assert_close(at(&curves, 0, phase, 0.3, NULL), ((double[]){0.2, 0.1, 0.5})[phase], 1e-15);
    mf_curves_free(&curves);
}

static void test_later_rock_entries_override_each_curve_by_itself(void **user)
{
    (void)user;
    mf_curves curves = read_good(KR "{exponent: 2}\n" PC "{model: linear, maximum: 10}\n"
                                    "rock:\n- {where: {x: [1, 3]}, " KR "{exponent: 3}}\n"
                                    "- {where: {x: [2, 4]}, " PC "{model: none}}",
                                 &two_phases);
    mf_index both = 0, kinds = 0;
    for (mf_index cell = 0; cell < 4; cell++) {
        bool cubic = at(&curves, cell, GAS, 0.5, NULL) == 0.125;
        bool exempt = at(&curves, cell, CAPILLARY, 0.5, NULL) == 0;
        kinds |= 1 << (2 * cubic + exempt);
        both += cubic && exempt && (cell == 1 || cell == 2);
    }
    assert_int_equal(kinds, 15);
    assert_int_equal(both, 1);
    mf_curves_free(&curves);
}

static void test_a_mistake_gets_one_diagnostic(void **user)
{
    (void)user;
    static const char *const cases[][2] = {
        {KR "{model: cory, residual: 0.1}", "expected power, corey"},
        {KR "{model: {liquid: corey}}", "model.gas: is missing"},
        {KR "{model: corey, exponent: 2}", "exponent"},
        {KR "{residual: {water: 0.3}}", "water"},
        {KR "{residual: 0.5}", "sum to less than 1"},
        {KR "{residual: 30}", "at most 1"},
        {KR "{residual: 0.3, full_at: 0.2}", "above the residual"},
        {KR "{end_point: 0}", "above 0"},
        {KR "{model: van_genuchten}", "m: is missing"},
        {KR "{model: van_genuchten, m: 2}", "at most 0.99"},
        {KR "{model: complement}", "complement needs"},
        {KR "{model: {liquid: power, gas: complement}, end_point: 0.5}", "ends at 1"},
        {KR "{model: table}", "table: is missing"},
        {KR "{model: table, table: [[0, 0]]}", "at least two rows"},
        {KR "{model: table, table: [[0, 0, 1], [1, 1]]}", "expected [saturation, value]"},
        {KR "{model: table, table: [[0.5, 0], [0.5, 1]]}", "must rise"},
        {KR "{model: table, table: [[0, 1], [1, 0]]}", "may not fall"},
        {KR "{model: table, table: [[0, 0.1], [1, 1]]}", "absent"},
        {KR "{model: table, table: [[0, 0], [1, 0]]}", "alone"},
        {KR "corey", "expected keys and values"},
        {PC "{pressure: 1 bar}", "model: is missing"},
        {PC "{model: brooks_corey, lambda: 2}", "pressure: is missing"},
        {PC "{model: brooks_corey, lambda: 2, pressure: 9, maximum: 8}", "entry pressure"},
        {PC "{model: linear, maximum: 1 bar, wetting: oil}", "expected liquid or gas"},
        {PC "{model: table, table: [[0, 0], [1, 1 bar]]}", "may not rise"},
        {"rock: [{" PC "5}]", "expected keys and values"},
    };
    for (size_t k = 0; k < MF_COUNT(cases); k++) {
        mf_curves curves;
        mf_error error;
        if (read_case(&curves, cases[k][0], &two_phases, &error))
            fail_msg("%s is accepted", cases[k][0]);
        assert_contains(error.text, cases[k][1]);
        if (strchr(error.text, '\n'))
            fail_msg("%s", error.text);
        mf_curves_free(&curves);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_values_follow_the_formulas),
        cmocka_unit_test(test_derivatives_are_finite_and_match_the_values),
        cmocka_unit_test(test_a_lone_phase_flows_and_an_absent_one_does_not),
        cmocka_unit_test(test_three_phases_share_the_movable_range),
        cmocka_unit_test(test_later_rock_entries_override_each_curve_by_itself),
        cmocka_unit_test(test_a_mistake_gets_one_diagnostic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
