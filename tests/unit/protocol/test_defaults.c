#include "tests/unit/testing.h"

#include "protocol/settings/defaults.h"
#include "protocol/settings/settings.h"

static void read_keys(mf_value *root)
{
    static const char *const models[] = {"linear", "power", NULL};
    mf_value *section = mf_get_section(root, "section");
    mf_get_number(section, "length", MF_LENGTH, MF_POSITIVE, 0.7);
    mf_get_integer(section, "count", 1, 9, 3);
    mf_get_choice(section, "model", models, 1);
    mf_get_flag(section, "shut", false);
    mf_get_text(section, "name", "well");
}

/* Takes ownership of `item`. */
static bool is_default_with(const char *key, mf_value *item)
{
    mf_value *root = mf_value_new(MF_MAP);
    mf_value *section = mf_put(root, "section", mf_value_new(MF_MAP));
    mf_put(section, key, item);
    read_keys(root);
    bool is_default = mf_is_default(section);
    mf_value_free(root);
    return is_default;
}

static void test_a_written_default_is_a_default(void **user)
{
    (void)user;
    assert_true(is_default_with("length", mf_value_text("70 cm")));
    assert_true(is_default_with("count", mf_value_real(3)));
    assert_true(is_default_with("model", mf_value_text("power")));
    assert_true(is_default_with("shut", mf_value_flag(false)));
    assert_true(is_default_with("name", mf_value_text("well")));
}

static void test_one_changed_key_changes_its_section(void **user)
{
    (void)user;
    assert_false(is_default_with("length", mf_value_text("71 cm")));
    assert_false(is_default_with("count", mf_value_integer(4)));
    assert_false(is_default_with("model", mf_value_text("linear")));
    assert_false(is_default_with("shut", mf_value_flag(true)));
    assert_false(is_default_with("name", mf_value_text("other")));
}

/* Its presence alone may switch something on. */
static void test_an_optional_section_is_no_default(void **user)
{
    (void)user;
    mf_value *root = mf_value_new(MF_MAP);
    mf_put(root, "diffusion", mf_value_new(MF_MAP));
    read_keys(mf_get(root, "diffusion"));
    assert_false(mf_is_default(mf_find(root, "diffusion")));
    mf_value_free(root);
}

static mf_value *two_keys(void)
{
    mf_value *root = mf_value_new(MF_MAP);
    mf_value *section = mf_put(root, "section", mf_value_new(MF_MAP));
    mf_put(section, "count", mf_value_integer(4));
    mf_put(section, "name", mf_value_text("well"));
    return root;
}

static void test_the_marks_cross_the_wire(void **user)
{
    (void)user;
    mf_value *given = two_keys(), *read = two_keys();
    read_keys(read);
    mf_value *numbers = mf_defaults_write(read);
    for (int listed = 0; listed < 2; listed++) {
        mf_value *received = two_keys(), *section = mf_find(received, "section");
        mf_put(section, "length", mf_value_real(0.7));
        mf_defaults_read(received, given, listed ? numbers : NULL);
        assert_true(mf_is_default(mf_find(section, "length")));
        assert_false(mf_is_default(mf_find(section, "count")));
        assert_int_equal(mf_is_default(mf_find(section, "name")), listed);
        mf_value_free(received);
    }
    mf_value_free(numbers);
    mf_value_free(read);
    mf_value_free(given);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_a_written_default_is_a_default),
                                       cmocka_unit_test(test_one_changed_key_changes_its_section),
                                       cmocka_unit_test(test_an_optional_section_is_no_default),
                                       cmocka_unit_test(test_the_marks_cross_the_wire)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
