#include "tests/unit/testing.h"

#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"
#include "protocol/wire/message.h"

static void test_units_give_si(void **user)
{
    (void)user;
    static const struct {
        const char *text;
        mf_quantity quantity;
        double si;
    } cases[] = {
        {"20 MPa", MF_PRESSURE, 2e7},
        {"200bar", MF_PRESSURE, 2e7},
        {"1e-13 m2", MF_PERMEABILITY, 1e-13},
        {"100 mD", MF_PERMEABILITY, 9.869233e-14},
        {"603 J/kg/K", MF_SPECIFIC_HEAT, 603},
        {"0.603 kJ/(kg K)", MF_SPECIFIC_HEAT, 603},
        {"2 W m^-1 K-1", MF_CONDUCTIVITY, 2},
        {"1 cP", MF_VISCOSITY, 1e-3},
        {"1e-3 Pa s", MF_VISCOSITY, 1e-3},
        {"25 degC", MF_TEMPERATURE, 298.15},
        {"212 degF", MF_TEMPERATURE, 373.15},
        {"0.5 d", MF_TIME, 43200},
        {"3.6 kmol/h", MF_MOLAR_RATE, 1},
        {"450", MF_TEMPERATURE, 450},
        {"80°C", MF_TEMPERATURE, 353.15},
        {"80 deg C", MF_TEMPERATURE, 353.15},
        {"80 ºC", MF_TEMPERATURE, 353.15},
        {"80 degrees Celsius", MF_TEMPERATURE, 353.15},
        {"80\u00a0DEGC", MF_TEMPERATURE, 353.15},
        {"5 °C", MF_TEMPERATURE_CHANGE, 5},
        {"30 °C/km", MF_TEMPERATURE_GRADIENT, 0.03},
        {"2 bara", MF_PRESSURE, 2e5},
        {"2 bar(a)", MF_PRESSURE, 2e5},
        {"20 mpa", MF_PRESSURE, 2e7},
        {"1 PSIA", MF_PRESSURE, 6894.757293168361},
        {"1 mpa.s", MF_VISCOSITY, 1e-3},
        {"1 mPa·s", MF_VISCOSITY, 1e-3},
        {"1 millidarcy", MF_PERMEABILITY, 9.869233e-16},
        {"2 µm²", MF_PERMEABILITY, 2e-12},
        {"36t/h", MF_MASS_RATE, 10},
        {"86.4 tonnes per day", MF_MASS_RATE, 1},
        {"1 Mt/a", MF_MASS_RATE, 1e9 / 31557600},
        {"1 kt/yr", MF_MASS_RATE, 1e6 / 31557600},
        {"2 Years", MF_TIME, 63115200},
        {"10 feet", MF_LENGTH, 3.048},
        {"20%", MF_UNITLESS, 0.2},
        {"2.5 W/mK", MF_CONDUCTIVITY, 2.5},
        {"2.5 W/m-K", MF_CONDUCTIVITY, 2.5},
        {"2.65 g/cc", MF_MASS_DENSITY, 2650},
        {"1 kJ kg⁻¹", MF_SPECIFIC_ENTHALPY, 1e3},
    };
    for (size_t k = 0; k < MF_COUNT(cases); k++) {
        double si = 0;
        mf_error error;
        assert_true(mf_parse_quantity(cases[k].text, cases[k].quantity, &si, &error));
        assert_close(si, cases[k].si, 1e-14 * cases[k].si);
    }
}

static void test_bad_quantities_are_refused(void **user)
{
    (void)user;
    static const char *const cases[][2] = {{"20 K", "not a unit of a pressure"},
                                           {"20 furlongs", "unknown unit"},
                                           {"high", "expected a pressure"},
                                           {"1,5 MPa", "expected a pressure"},
                                           {"20 000 Pa", "expected a pressure"},
                                           {"0x10 Pa", "expected a pressure"},
                                           {"20 Pa/", "unknown unit"},
                                           {"20 (Pa", "unknown unit"},
                                           {"20 barg", "gauge pressure"},
                                           {"20 bar (g)", "gauge pressure"},
                                           {"1 MT/yr", "several tons"},
                                           {"1 ton/d", "several tons"},
                                           {"1.000.000 Pa", "no thousands separators"},
                                           {"20 %", "unknown unit"}};
    for (size_t k = 0; k < MF_COUNT(cases); k++) {
        double si = 0;
        mf_error error;
        assert_false(mf_parse_quantity(cases[k][0], MF_PRESSURE, &si, &error));
        assert_contains(error.text, cases[k][1]);
    }
}

static mf_value *put_at(mf_value *map, const char *key, mf_value *item, int line)
{
    mf_value_locate(item, "cases/a.yaml", line);
    return mf_put(map, key, item);
}

static void test_reading_leaves_the_settings_in_force(void **user)
{
    (void)user;
    mf_value *root = mf_value_new(MF_MAP);
    put_at(root, "end", mf_value_text("2 h"), 1);
    put_at(root, "file", mf_value_text("a.msh"), 2);
    assert_close(mf_get_number(root, "end", MF_TIME, MF_POSITIVE, MF_REQUIRED), 7200, 0);
    assert_int_equal(mf_get_integer(mf_get_section(root, "solver"), "limit", 1, 99, 30), 30);
    const char *path = mf_as_path(mf_get(root, "file"));
    assert_int_equal(path[0], '/');
    assert_contains(path, "/cases/a.msh");
    assert_close(mf_find_real(root, "end", 0), 7200, 0);
    assert_int_equal(mf_find_integer(mf_find(root, "solver"), "limit", 0), 30);
    mf_error error;
    assert_true(mf_settings_validate(root, &error));
    mf_value_free(root);
}

static void test_each_mistake_gives_one_line(void **user)
{
    (void)user;
    mf_value *root = mf_value_new(MF_MAP);
    mf_value *rock = mf_push(put_at(root, "rock", mf_value_new(MF_LIST), 1), mf_value_new(MF_MAP));
    put_at(rock, "porosity", mf_value_real(2.5), 2);
    put_at(rock, "densty", mf_value_real(2000), 3);
    mf_get(root, "rock");
    mf_get_number(rock, "porosity", MF_UNITLESS, MF_FRACTION, MF_REQUIRED);
    mf_get_number(rock, "density", MF_MASS_DENSITY, MF_POSITIVE, MF_REQUIRED);
    mf_get_number(rock, "permeability", MF_PERMEABILITY, MF_POSITIVE, MF_REQUIRED);
    mf_error error;
    assert_false(mf_is_valid(root));
    assert_false(mf_settings_validate(root, &error));
    assert_int_equal(error.status, MF_BAD_INPUT);
    assert_string_equal(
        error.text,
        "cases/a.yaml:2: rock.0.porosity: must be at most 1, not 2.5; did you mean '2.5 %'?\n"
        "cases/a.yaml:3: rock.0.densty: unknown key; did you mean 'density'?\n"
        "cases/a.yaml:1: rock.0.permeability: is missing");
    const char *paths = "rock.0.porosity\nrock.0.densty\nrock.0.permeability\n";
    assert_string_equal(error.paths, paths);

    mf_value *header = mf_value_new(MF_MAP);
    mf_error received;
    mf_error_put(header, &error);
    assert_string_equal(mf_find(header, "paths")->items[1]->text, "rock.0.densty");
    mf_error_take(header, &received);
    assert_string_equal(received.paths, paths);
    mf_value_free(header);
    mf_value_free(root);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_units_give_si),
                                       cmocka_unit_test(test_bad_quantities_are_refused),
                                       cmocka_unit_test(test_reading_leaves_the_settings_in_force),
                                       cmocka_unit_test(test_each_mistake_gives_one_line)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
