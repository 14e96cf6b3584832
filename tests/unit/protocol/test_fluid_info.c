/* The phases' roles and the solvent in a fluid's description. */
#include "protocol/flash/fluid_info.h"
#include "tests/unit/testing.h"

static const double water = 0.018015, brine = 0.0191; /* kg/mol */

/* A description that declares neither roles nor a solvent. */
static mf_value *undeclared(double second_molar_mass)
{
    mf_fluid_info info = {.n_components = 2,
                          .n_phases = 3,
                          .components = {"CO2", "wet"},
                          .molar_mass = {0.044, second_molar_mass},
                          .phases = {"Gas", "one", "two"},
                          .solvent = -1};
    mf_value *tree = mf_fluid_info_write(&info);
    mf_value_free(mf_take(tree, "roles"));
    return tree;
}

static mf_value *with_roles(const char *first, const char *second, const char *third)
{
    const char *names[] = {first, second, third};
    mf_value *tree = undeclared(water), *roles = mf_put(tree, "roles", mf_value_new(MF_LIST));
    for (int j = 0; j < 3 && names[j]; j++)
        mf_push(roles, mf_value_text(names[j]));
    return tree;
}

static mf_value *with(mf_value *tree, const char *key, mf_value *item)
{
    mf_put(tree, key, item);
    return tree;
}

/* Also checks that the result survives being written and read again. Frees the tree. */
static void expect(mf_value *tree, int solvent, const mf_phase_role roles[3])
{
    for (int pass = 0; pass < 2; pass++) {
        mf_fluid_info info;
        mf_error error;
        assert_true(mf_fluid_info_read(tree, &info, &error));
        assert_int_equal(info.solvent, solvent);
        assert_memory_equal(info.role, roles, 3 * sizeof *roles);
        mf_value_free(tree);
        tree = mf_fluid_info_write(&info);
    }
    mf_value_free(tree);
}

static void expect_refusal(mf_value *tree, const char *cause)
{
    mf_fluid_info info;
    mf_error error;
    assert_false(mf_fluid_info_read(tree, &info, &error));
    assert_contains(error.text, cause);
    mf_value_free(tree);
}

static void undeclared_roles_are_guessed(void **unused)
{
    (void)unused;
    const mf_phase_role wet[] = {MF_ROLE_GAS, MF_ROLE_AQUEOUS, MF_ROLE_OTHER};
    expect(undeclared(water), 1, wet);
    expect(undeclared(brine), -1, (mf_phase_role[]){MF_ROLE_GAS, MF_ROLE_OTHER, MF_ROLE_OTHER});
    expect(with(undeclared(brine), "solvent", mf_value_text("wet")), 1, wet);
}

static void declared_roles_replace_the_guess(void **unused)
{
    (void)unused;
    const mf_phase_role roles[] = {MF_ROLE_OLEIC, MF_ROLE_GAS, MF_ROLE_AQUEOUS};
    expect(with_roles("oleic", "gas", "aqueous"), -1, roles);
    expect(with(with_roles("oleic", "gas", "aqueous"), "solvent", mf_value_text("CO2")), 0, roles);
}

static void an_unknown_role_counts_as_other(void **unused)
{
    (void)unused;
    expect(with_roles("gas", "microemulsion", "other"), -1,
           (mf_phase_role[]){MF_ROLE_GAS, MF_ROLE_OTHER, MF_ROLE_OTHER});
}

static void bad_declarations_are_refused(void **unused)
{
    (void)unused;
    expect_refusal(with_roles("gas", "aqueous", NULL), "bad 'roles'");
    expect_refusal(with_roles("gas", "aqueous", "solid"), "bad 'roles'");
    expect_refusal(with(undeclared(water), "roles", mf_value_text("gas")), "bad 'roles'");
    expect_refusal(with(undeclared(water), "roles", mf_value_reals((double[]){1, 2, 3}, 3)),
                   "bad 'roles'");
    expect_refusal(with(undeclared(water), "solvent", mf_value_text("H2O")), "bad 'solvent'");
    expect_refusal(with(undeclared(water), "solvent", mf_value_integer(1)), "bad 'solvent'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(undeclared_roles_are_guessed),
        cmocka_unit_test(declared_roles_replace_the_guess),
        cmocka_unit_test(an_unknown_role_counts_as_other),
        cmocka_unit_test(bad_declarations_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
