#include "tests/unit/testing.h"

#include "protocol/base/memory.h"
#include "protocol/wire/codec.h"

/* Holds integers, texts and lists on both sides of each change of format. */
static mf_value *sample_tree(void)
{
    mf_value *tree = mf_value_new(MF_MAP);
    mf_value *integers = mf_put(tree, "integers", mf_value_new(MF_LIST));
    const int bits[] = {0, 5, 7, 8, 15, 16, 31, 32, 62};
    for (size_t i = 0; i < MF_COUNT(bits); i++)
        for (int64_t step = -1; step <= 1; step++) {
            mf_push(integers, mf_value_integer(((int64_t)1 << bits[i]) + step));
            mf_push(integers, mf_value_integer(-((int64_t)1 << bits[i]) + step));
        }
    mf_value *others = mf_put(tree, "others", mf_value_new(MF_LIST));
    char text[257] = "";
    memset(text, 'x', 256);
    const size_t lengths[] = {0, 31, 32, 255, 256};
    for (size_t i = 0; i < MF_COUNT(lengths); i++)
        mf_push(others, mf_value_text(text + 256 - lengths[i]));
    mf_push(others, mf_value_reals((double[]){-0.0, 5e-324, INFINITY, NAN, 0.1}, 5));
    mf_push(others, mf_value_flag(true));
    mf_push(others, mf_value_flag(false));
    mf_push(others, mf_value_new(MF_NULL));
    mf_push(others, mf_value_new(MF_MAP));
    return tree;
}

static unsigned char *sample_bytes(size_t *size)
{
    mf_value *tree = sample_tree();
    unsigned char *bytes = mf_encode(tree, size);
    mf_value_free(tree);
    return bytes;
}

static void what_msgpack_writes_reads_back(void **state)
{
    (void)state;
    size_t size = 0, size_again = 0;
    void *bytes = sample_bytes(&size);
    mf_error error;
    mf_value *tree = mf_decode(bytes, size, &error);
    assert_non_null(tree);
    void *again = mf_encode(tree, &size_again);
    assert_int_equal(size_again, size);
    assert_memory_equal(again, bytes, size);
    mf_value_free(tree);
    free(bytes);
    free(again);
}

static void every_truncation_is_refused(void **state)
{
    (void)state;
    size_t size = 0;
    void *bytes = sample_bytes(&size);
    for (size_t length = 0; length < size; length++) {
        /* A copy of that length, so that a sanitizer sees a read beyond it. */
        void *part = memcpy(mf_alloc(length, 1), bytes, length);
        mf_error error;
        assert_null(mf_decode(part, length, &error));
        assert_contains(error.text, "cut short");
        free(part);
    }
    free(bytes);
}

static void damage_is_refused_or_gives_a_tree_that_can_be_passed_on(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 2000; trial++) {
        size_t size = 0;
        unsigned char *bytes = sample_bytes(&size);
        size_t place = (size_t)(random_uniform(&seed) * (double)size);
        bytes[place] = (unsigned char)(random_uniform(&seed) * 256);
        mf_error error;
        mf_value *tree = mf_decode(bytes, size, &error);
        free(bytes);
        if (!tree) {
            assert_int_equal(error.status, MF_BAD_INPUT);
            continue;
        }
        bytes = mf_encode(tree, &size);
        mf_value_free(tree);
        tree = mf_decode(bytes, size, &error);
        assert_non_null(tree);
        mf_value_free(tree);
        free(bytes);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_msgpack_writes_reads_back),
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(damage_is_refused_or_gives_a_tree_that_can_be_passed_on)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
