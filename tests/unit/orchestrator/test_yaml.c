#include "tests/unit/testing.h"

#include <stdlib.h>

#include "orchestrator/formats/json.h"
#include "orchestrator/formats/yaml.h"
#include "orchestrator/input/overrides.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

static mf_value *parse(const char *text)
{
    mf_error error = {0};
    mf_value *tree = mf_yaml_parse(text, "case.yaml", true, &error);
    assert_string_equal(error.text, "");
    return tree;
}

static void assert_refused(const char *text, const char *cause)
{
    mf_error error = {0};
    assert_null(mf_yaml_parse(text, "case.yaml", true, &error));
    assert_int_equal(error.status, MF_BAD_INPUT);
    assert_contains(error.text, cause);
    assert_null(strchr(error.text, '\n'));
}

/* Frees `tree`. */
static void assert_same(mf_value *tree, const char *expected)
{
    mf_value *other = parse(expected);
    char *text = mf_json_text(tree), *other_text = mf_json_text(other);
    assert_string_equal(text, other_text);
    free(text);
    free(other_text);
    mf_value_free(tree);
    mf_value_free(other);
}

static void scalars_follow_the_core_schema(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        mf_kind kind;
        double number;
    } cases[] = {{"1e-13", MF_REAL, 1e-13},
                 {"-.5", MF_REAL, -0.5},
                 {"2.", MF_REAL, 2},
                 {"010", MF_INTEGER, 10},
                 {"0x1f", MF_INTEGER, 31},
                 {"0o17", MF_INTEGER, 15},
                 {"+7", MF_INTEGER, 7},
                 {"NO", MF_TEXT, 0},
                 {"'1'", MF_TEXT, 0},
                 {"1_000", MF_TEXT, 0},
                 {"1e", MF_TEXT, 0},
                 {"nan", MF_TEXT, 0},
                 {"20 MPa", MF_TEXT, 0},
                 {"!!str 1", MF_TEXT, 0},
                 {"True", MF_FLAG, 0},
                 {"~", MF_NULL, 0},
                 {"\"null\"", MF_TEXT, 0},
                 {".", MF_TEXT, 0},
                 {"100000000000000000000", MF_REAL, 1e20}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_value *value = parse(cases[i].text);
        assert_int_equal(value->kind, cases[i].kind);
        assert_close(mf_value_number(value, 0), cases[i].number, 0);
        mf_value_free(value);
    }
}

static void an_entry_is_on_its_keys_line(void **state)
{
    (void)state;
    mf_value *tree = parse("# comment\na: 1\nb:\n\n  - x\n  - y\n");
    assert_string_equal(mf_find(tree, "a")->file, "case.yaml");
    assert_int_equal(mf_find(tree, "a")->line, 2);
    assert_int_equal(mf_find(tree, "b")->line, 3);
    assert_int_equal(mf_find(tree, "b")->items[1]->line, 6);
    mf_value_free(tree);
}

static void aliases_copy_and_own_keys_win_a_merge(void **state)
{
    (void)state;
    assert_same(parse("[&a {x: 1, y: 1}, &b {y: 2, z: 2}, {x: 3, <<: [*a, *b]}, *b]"),
                "[{x: 1, y: 1}, {y: 2, z: 2}, {x: 3, y: 1, z: 2}, {y: 2, z: 2}]");
}

static void mistakes_get_one_line(void **state)
{
    (void)state;
    assert_refused("a: 1\nb: 2\na: 3\n", "case.yaml:3: a: duplicate key; it is also on line 1");
    assert_refused("a: [1, 2\nb: 3\n", "starts on line 1");
    assert_refused("a:\n\tb: 1\n", "case.yaml:2: ");
    assert_refused("a: 1\nb: caf\xe9 x\n", "case.yaml:2: ");
    assert_refused("a: &x [*x]", "no finished anchor");
    assert_refused("a: 1\n---\nb: 2\n", "case.yaml:2: a second document");
    assert_refused("[1]: 2", "a key must be plain text");
    assert_refused("a: \"x\\0y\"", "zero byte");
    assert_refused("a: {<<: 1}", "'<<' takes");
    assert_refused("a: !include b.yaml", "unknown tag");
}

static void depth_and_expansion_are_limited(void **state)
{
    (void)state;
    assert_refused("[[[[[[[[[[[[1]]]]]]]]]]]]", "nested more than");
    assert_refused("[&a [[[[[[1]]]]]], [[[[[*a]]]]]]", "nested more than");
    char text[1024] = "- &a0 x\n";
    for (int level = 1; level < 8; level++) {
        mf_append(text, sizeof text, "- &a%d [", level);
        for (int i = 0; i < 10; i++)
            mf_append(text, sizeof text, "*a%d, ", level - 1);
        mf_append(text, sizeof text, "]\n");
    }
    assert_refused(text, "too large");
}

static void written_text_reads_back(void **state)
{
    (void)state;
    const char *source = "{a: ['1', 'true', '', 'null', 'x: y', ' z', NO, \"\\n\", 1e-13, -0.0], "
                         "'7': {b: [], c: {}, d: ~, e: [[1, 2], {f: false}]}, g: 0.1}";
    mf_error error;
    mf_value *tree = parse(source);
    char *text = mf_yaml_text(tree, &error);
    assert_contains(text, "1.0e-13");
    assert_contains(text, "\"NO\"");
    assert_same(parse(text), source);
    free(text);
    mf_value_free(tree);
}

static void written_reals_keep_every_bit(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 500; i++) {
        double real = (random_uniform(&seed) - 0.5) * pow(10, 600 * random_uniform(&seed) - 300);
        mf_error error;
        mf_value *value = mf_value_real(real);
        char *text = mf_yaml_text(value, &error);
        mf_value *back = parse(text);
        assert_close(back->real, real, 0);
        mf_value_free(value);
        mf_value_free(back);
        free(text);
    }
}

static void json_is_valid_for_any_text_and_number(void **state)
{
    (void)state;
    mf_value *tree = parse("a: [.nan, 0.5, \"\\\"\\n\\u00e9\"]");
    mf_put(tree, "b", mf_value_text("cut \xc3"));
    char *text = mf_json_text(tree);
    assert_string_equal(
        text, "{\n  \"a\": [null, 0.5, \"\\\"\\u000a\xc3\xa9\"],\n  \"b\": \"cut \\ufffd\"\n}\n");
    free(text);
    mf_value_free(tree);
}

static void overrides_change_add_and_remove(void **state)
{
    (void)state;
    static const char *const changes[] = {"rock.0.k=2 mD", "rock.2={k: 4}", "rock.1=null",
                                          "a.b.c=[1, 2]",  "end=null",      "x.y=null"};
    mf_error error;
    mf_value *tree = parse("{rock: [{k: 1}, {k: 3}], end: 5}");
    for (size_t i = 0; i < MF_COUNT(changes); i++)
        assert_true(mf_override(tree, changes[i], &error));
    const mf_value *added = mf_find(mf_find(mf_find(tree, "a"), "b"), "c")->items[1];
    assert_string_equal(added->file, "--set");
    assert_int_equal(added->line, 0);
    assert_same(tree, "{rock: [{k: 2 mD}, {k: 4}], a: {b: {c: [1, 2]}}}");
}

static void bad_overrides_say_why(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"end", "expected KEY=VALUE"},
                                           {"end=", "no value"},
                                           {"a..b=1", "is not a path"},
                                           {"rock.5.k=1", "no item 5 in a list of 1"},
                                           {"rock.k=1", "go by number"},
                                           {"end.x=1", "inside a single value"},
                                           {"end=[1", "--set: end: not valid YAML"}};
    mf_value *tree = parse("{rock: [{k: 1}], end: 5}");
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_error error = {0};
        assert_false(mf_override(tree, cases[i][0], &error));
        assert_contains(error.text, cases[i][1]);
    }
    mf_value_free(tree);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(scalars_follow_the_core_schema),
                                       cmocka_unit_test(an_entry_is_on_its_keys_line),
                                       cmocka_unit_test(aliases_copy_and_own_keys_win_a_merge),
                                       cmocka_unit_test(mistakes_get_one_line),
                                       cmocka_unit_test(depth_and_expansion_are_limited),
                                       cmocka_unit_test(written_text_reads_back),
                                       cmocka_unit_test(written_reals_keep_every_bit),
                                       cmocka_unit_test(json_is_valid_for_any_text_and_number),
                                       cmocka_unit_test(overrides_change_add_and_remove),
                                       cmocka_unit_test(bad_overrides_say_why)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
