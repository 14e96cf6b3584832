#include "tests/unit/testing.h"

#include "orchestrator/policy/adaptive.h"
#include "orchestrator/policy/policy.h"
#include "orchestrator/run/progress.h"

/* A letter for each of the first iterates: e if it is equilibrated. */
static void assert_pattern(int stride, const char *expected)
{
    mf_value *section = mf_value_new(MF_MAP);
    mf_put(section, "stride", mf_value_integer(stride));
    mf_policy policy = mf_policy_read(section, false);
    for (int k = 0; expected[k]; k++) {
        mf_report report = {.iteration = k};
        assert_int_equal(mf_decide_by_stride(&policy, &report).equilibrate, expected[k] == 'e');
    }
    mf_value_free(section);
}

static void the_first_iterate_and_multiples_of_the_stride_are_equilibrated(void **state)
{
    (void)state;
    assert_pattern(0, ".......");
    assert_pattern(1, "eeeeeee");
    assert_pattern(3, "e.e..e.");
}

static void the_preset_chooses_the_defaults(void **state)
{
    (void)state;
    for (int paper = 0; paper < 2; paper++) {
        mf_value *section = mf_value_new(MF_MAP);
        mf_policy policy = mf_policy_read(section, paper);
        assert_int_equal(policy.stride, paper ? 3 : 1);
        assert_int_equal(policy.usual.specification, MF_SPEC_PH);
        assert_int_equal(policy.usual.flash.method, paper ? MF_METHOD_PAPER : MF_METHOD_FAST);
        assert_close(policy.usual.flash.tolerance, paper ? 1e-3 : 1e-8, 0);
        mf_value_free(section);
    }
}

/* As assert_pattern, for an attempt with these residuals and phase changes. */
static mf_decision assert_adaptive(mf_adaptive *memory, const double *residuals, int64_t changes,
                                   const char *expected)
{
    mf_decision usual = {.flash = {.tolerance = 1e-8}}, decision = usual;
    for (int k = 0; expected[k]; k++) {
        mf_report report = {.iteration = k,
                            .n_equations = 1,
                            .residual = {residuals[k]},
                            .phase_changes = k ? changes : 0};
        decision = mf_decide_adaptively(memory, usual, &report);
        assert_int_equal(decision.equilibrate, expected[k] == 'e');
    }
    return decision;
}

static void adaptive_follows_the_fall_and_holds_back_a_flip_flop(void **state)
{
    (void)state;
    const double falling[] = {1e4, 1e3, 1e1, 1e0, 1e-3, 1e-6},
                 stalling[] = {1, 0.3, 0.4, 0.3, 0.4, 0.3, 0.4};
    mf_adaptive memory = {0};
    assert_close(assert_adaptive(&memory, falling, 0, "ee..").flash.tolerance, 1e-7, 1e-12);
    assert_close(assert_adaptive(&memory, falling, 2, "eeeeee").flash.tolerance, 1e-8, 0);
    assert_adaptive(&memory, stalling, 2, "eeeee.e");
    assert_adaptive(&memory, stalling, 0, "eeeeeee");
}

static void the_time_left_allows_for_growing_steps(void **state)
{
    (void)state;
    mf_progress progress = {.end = 60, .time = 3, .dt = 2, .growth = 1, .step_seconds = 10};
    assert_close(mf_progress_seconds_left(&progress), 290, 0);
    progress.growth = 2; /* 4 + 8 + 16 + 32 */
    assert_close(mf_progress_seconds_left(&progress), 40, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_iterate_and_multiples_of_the_stride_are_equilibrated),
        cmocka_unit_test(the_preset_chooses_the_defaults),
        cmocka_unit_test(adaptive_follows_the_fall_and_holds_back_a_flip_flop),
        cmocka_unit_test(the_time_left_allows_for_growing_steps)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
