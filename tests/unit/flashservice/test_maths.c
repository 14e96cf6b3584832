#include <float.h>

#include "flashservice/cubic/cubic.h"
#include "flashservice/simd/dense.h"
#include "tests/unit/testing.h"

static void log_and_exp_are_within_two_ulp(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 100000; trial++) {
        double x = (random_uniform(&seed) - 0.5) * pow(10, 3.1 - 12 * random_uniform(&seed));
        double y = exp(x);
        assert_close(mf_exp(x), y, 2 * DBL_EPSILON * y);
        assert_close(mf_log(y), log(y), 2 * DBL_EPSILON * fabs(log(y)));
        assert_close(mf_rough_cbrt(y) / cbrt(y), 1, 3e-5);
    }
}

/* Its size against the terms that it sums. */
static double cubic_residual(double A, double B, double Z)
{
    double terms[] = {Z * Z * Z, (B - 1) * Z * Z, (A - 3 * B * B - 2 * B) * Z, B * (B * B + B - A)};
    return (terms[0] + terms[1] + terms[2] + terms[3]) /
           (fabs(terms[0]) + fabs(terms[1]) + fabs(terms[2]) + fabs(terms[3]));
}

static int sign_changes_above_b(double A, double B)
{
    int changes = 0;
    for (int step = 0; step < 4000; step++) {
        double Z = B * pow((1.01 + B) / B, (step + 1) / 4000.0);
        changes += (cubic_residual(A, B, Z) > 0) != changes % 2;
    }
    return changes;
}

static void cubic_roots_are_exact_and_complete(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 100000; trial++) {
        bool critical = trial % 2;
        double B = critical ? 0.0778 + 1e-3 * (random_uniform(&seed) - 0.5)
                            : pow(10, 1.5 - 10 * random_uniform(&seed));
        double A = B * (critical ? 5.877 + 0.03 * (random_uniform(&seed) - 0.5)
                                 : pow(10, 2 - 3 * random_uniform(&seed)));
        mf_mask several = false;
        double liquid = mf_cubic_root(A, B, true, &several);
        double vapour = mf_cubic_root(A, B, false, &several);
        assert_true(B < liquid && (several ? liquid < vapour : liquid == vapour));
        assert_close(cubic_residual(A, B, liquid), 0, 4 * DBL_EPSILON);
        assert_close(cubic_residual(A, B, vapour), 0, 4 * DBL_EPSILON);
        if (trial % 500 == 0)
            assert_int_equal(sign_changes_above_b(A, B), several ? 3 : 1);
    }
}

static void dense_solver_pivots(void **state)
{
    (void)state;
    double a[3][4] = {{0, 2, 1, 7}, {1e-20, 1, 0, 2}, {4, 1, 1, 9}};
    mf_dense_solve((double *)a, 4, 3, 1, 0);
    for (int i = 0; i < 3; i++)
        assert_close(a[i][3], i + 1, 1e-15);
}

static void indefinite_hessian_still_gives_descent(void **state)
{
    (void)state;
    const double downhill[] = {1, -2};
    double a[2][3] = {{1, 2, downhill[0]}, {2, 1, downhill[1]}};
    assert_close(mf_dense_descend((double *)a, 3, 2, 1), -3, 0);
    assert_true(a[0][2] * downhill[0] + a[1][2] * downhill[1] > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(log_and_exp_are_within_two_ulp),
        cmocka_unit_test(cubic_roots_are_exact_and_complete),
        cmocka_unit_test(dense_solver_pivots),
        cmocka_unit_test(indefinite_hessian_still_gives_descent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
