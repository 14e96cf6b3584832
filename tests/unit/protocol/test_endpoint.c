/* Only text is checked here; no socket is opened. */
#include "tests/unit/testing.h"

#include <stdlib.h>

#include "protocol/base/memory.h"
#include "protocol/wire/endpoint.h"
#include "protocol/wire/keys.h"

static void ipc_and_loopback_are_accepted(void **state)
{
    (void)state;
    const char *const cases[][2] = {{"ipc://folder/pool", "ipc://folder/pool"},
                                    {"tcp://127.3.2.1:65535", "tcp://127.3.2.1:65535"},
                                    {"tcp://[::1]:1", "tcp://[::1]:1"},
                                    {"tcp://localhost:05555", "tcp://127.0.0.1:5555"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_error error;
        char *resolved = mf_endpoint_resolve(cases[i][0], false, &error);
        assert_non_null(resolved);
        assert_string_equal(resolved, cases[i][1]);
        free(resolved);
    }
}

static void nonsense_is_refused(void **state)
{
    (void)state;
    const char *const cases[][2] = {{"", "is no endpoint"},
                                    {"inproc://pool", "is no endpoint"},
                                    {"ipc://", "path"},
                                    {"ipc://*", "path"},
                                    {"tcp://127.0.0.1:*", "port"},
                                    {"tcp://127.0.0.1:0", "port"},
                                    {"tcp://127.0.0.1:99999999999999999999", "port"},
                                    {"tcp://:5555", "host"},
                                    {"tcp://[:5555", "host"},
                                    {"tcp://[::1]x:5555", "host"},
                                    {"tcp://127.0.0.1:1;host.invalid:5555", "host"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_error error;
        assert_false(mf_endpoint_check(cases[i][0], &error));
        assert_int_equal(error.status, MF_BAD_INPUT);
        assert_contains(error.text, cases[i][1]);
    }
}

static void all_beyond_the_loopback_needs_keys(void **state)
{
    (void)state;
    const char *const endpoints[] = {"tcp://*:1",
                                     "tcp://0.0.0.0:1",
                                     "tcp://[::]:1",
                                     "tcp://0:1",
                                     "tcp://192.0.2.1:1",
                                     "tcp://host.invalid:1",
                                     "tcp://127.0.0.1.invalid:1"};
    const mf_keys none = {0}, waived = {.insecure = true}, lone = {.key = "a"},
                  caller = {.key = "a", .pool_key = "b"}, pool = {.key = "a", .allow = "b"};
    for (size_t i = 0; i < MF_COUNT(endpoints); i++) {
        mf_error error;
        assert_false(mf_keys_suffice_to_bind(&none, endpoints[i], &error));
        assert_contains(error.text, "mofette keygen");
        assert_false(mf_keys_suffice_to_connect(&none, endpoints[i], &error));
        assert_contains(error.text, "--insecure");
        assert_false(mf_keys_suffice_to_bind(&lone, endpoints[i], &error));
        assert_contains(error.text, "--allow");
        assert_false(mf_keys_suffice_to_connect(&lone, endpoints[i], &error));
        assert_contains(error.text, "--pool-key");
        assert_true(mf_keys_suffice_to_bind(&pool, endpoints[i], &error));
        assert_true(mf_keys_suffice_to_bind(&waived, endpoints[i], &error));
        assert_true(mf_keys_suffice_to_connect(&caller, endpoints[i], &error));
        assert_true(mf_keys_suffice_to_connect(&waived, endpoints[i], &error));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(ipc_and_loopback_are_accepted),
                                       cmocka_unit_test(nonsense_is_refused),
                                       cmocka_unit_test(all_beyond_the_loopback_needs_keys)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
