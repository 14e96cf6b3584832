#include "tests/unit/testing.h"

#include <math.h>
#include <string.h>

#include "protocol/flash/packing.h"

static const mf_fluid_info fluid = {.n_components = 2, .n_phases = 2, .n_y = 3};
static const unsigned wanted =
    MF_WANT(MF_OUTCOME) | MF_WANT(MF_Y_DERIVATIVE) | MF_WANT(MF_VALUE) | MF_WANT(MF_CORRECTION);

/* Every third row is uniform. */
static double number_at(mf_array array, size_t row, size_t cell)
{
    return exp(array + (double)row) * sin(1.0 + (double)(row % 3 * cell));
}

static void write_both_forms(size_t count, mf_message *plain, mf_message *packed)
{
    mf_batch batch = {.count = count};
    mf_message_start(plain, "answer");
    mf_arrays_add(plain, &fluid, wanted, &batch);
    for (mf_array array = 0; array < MF_ARRAYS; array++)
        for (size_t k = 0; batch.array[array] && k < mf_array_rows(&fluid, array) * count; k++)
            batch.array[array][k] = number_at(array, k / count, k % count);
    mf_message_start(packed, "answer");
    mf_packed_add(packed, &fluid, wanted, &batch);
}

static void check_last_cells(mf_message *message, size_t count)
{
    mf_unpacker unpacker = {0};
    mf_error error;
    assert_true(mf_unpacker_open(&unpacker, message, &fluid, wanted, count, &error));
    size_t first = count / 3, length = count - first;
    mf_batch piece = mf_unpack(&unpacker, first, length);
    for (mf_array array = 0; array < MF_ARRAYS; array++) {
        assert_int_equal(piece.array[array] != NULL, (wanted & MF_WANT(array)) != 0);
        bool rounded = array == MF_Y_DERIVATIVE || array == MF_CORRECTION;
        for (size_t k = 0; piece.array[array] && k < mf_array_rows(&fluid, array) * length; k++) {
            double exact = number_at(array, k / length, first + k % length);
            assert_true(piece.array[array][k] == (rounded ? (float)exact : exact));
        }
    }
    mf_unpacker_free(&unpacker);
}

static void both_forms_give_the_same_bits(void **state)
{
    (void)state;
    for (size_t count = 1; count < 40; count++) {
        mf_message plain = {0}, packed = {0};
        write_both_forms(count, &plain, &packed);
        check_last_cells(&plain, count);
        check_last_cells(&packed, count);
        if (count > 8)
            assert_true(zmq_msg_size(packed.frames) <
                        mf_cell_bytes(&fluid, wanted) * count * 2 / 3);
        mf_message_clear(&plain);
        mf_message_clear(&packed);
    }
}

static void rows_that_do_not_fit_are_refused(void **state)
{
    (void)state;
    mf_message plain = {0}, packed = {0};
    mf_unpacker unpacker = {0};
    mf_error error;
    write_both_forms(8, &plain, &packed);
    assert_false(mf_unpacker_open(&unpacker, &packed, &fluid, wanted, 9, &error));
    assert_contains(error.text, "one frame of");
    assert_false(mf_unpacker_open(&unpacker, &packed, &fluid, MF_WANT(MF_OUTCOME), 8, &error));
    assert_contains(error.text, "each of 4 rows");
    mf_unpacker_free(&unpacker);
    mf_message_clear(&plain);
    mf_message_clear(&packed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(both_forms_give_the_same_bits),
                                       cmocka_unit_test(rows_that_do_not_fit_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
