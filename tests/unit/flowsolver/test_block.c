/* Small dense blocks whose rows and columns have unlike scales. */
#include "tests/unit/testing.h"

#include "flowsolver/base/block.h"

enum { LARGEST = 9 };

static void fill(double *block, int n, uint64_t *seed)
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            block[j * n + i] =
                (random_uniform(seed) + n * (i == j)) * pow(1e-3, j % 4) * pow(10, i % 3);
}

static void test_inverses_and_signs(void **unused)
{
    (void)unused;
    uint64_t seed = 1;
    for (int n = 2; n <= LARGEST; n++) {
        double block[LARGEST * LARGEST], inverse[LARGEST * LARGEST];
        fill(block, n, &seed);
        assert_int_equal(mf_invert_block(block, n, inverse), 1);
        for (int e = 0; e < n * n; e++) {
            double sum = 0;
            for (int k = 0; k < n; k++)
                sum += block[k * n + e % n] * inverse[e / n * n + k];
            assert_close(sum, e % n == e / n, 1e-12);
        }
        for (int i = 0; i < n; i++) {
            double kept = block[i];
            block[i] = block[n + i];
            block[n + i] = kept;
        }
        assert_int_equal(mf_invert_block(block, n, inverse), -1);
        memset(block, 0, (size_t)n * sizeof *block);
        assert_int_equal(mf_invert_block(block, n, inverse), 0);
    }
}

static void test_products(void **unused)
{
    (void)unused;
    uint64_t seed = 2;
    for (int n = 2; n <= LARGEST; n++) {
        float block[LARGEST * LARGEST + MF_LANES] = {0};
        double x[LARGEST];
        mf_lanes product[MF_MAX_LANES];
        for (int e = 0; e < n * n; e++)
            block[e] = (float)(x[e % n] = random_uniform(&seed));
        mf_clear_lanes(product, n);
        mf_add_product(product, block, x, n);
        for (int i = 0; i < n; i++) {
            double sum = 0;
            for (int j = 0; j < n; j++)
                sum += block[j * n + i] * x[j];
            assert_close(mf_lane(product, i), sum, 1e-14);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_inverses_and_signs),
                                       cmocka_unit_test(test_products)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
