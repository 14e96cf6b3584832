/* Only text is judged here; no socket is opened. */
#include "tests/unit/testing.h"

#include <stdlib.h>

#include "protocol/base/memory.h"
#include "protocol/wire/endpoint.h"

static void ipc_and_loopback_are_accepted(void **state)
{
    (void)state;
    const char *const cases[][2] = {{"ipc://folder/pool", "ipc://folder/pool"},
                                    {"tcp://127.3.2.1:65535", "tcp://127.3.2.1:65535"},
                                    {"tcp://[::1]:1", "tcp://[::1]:1"},
                                    {"tcp://localhost:05555", "tcp://127.0.0.1:5555"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_error error;
        char *resolved = mf_endpoint_resolve(cases[i][0], &error);
        assert_non_null(resolved);
        assert_string_equal(resolved, cases[i][1]);
        free(resolved);
    }
}

static void all_else_is_refused(void **state)
{
    (void)state;
    const char *const cases[][2] = {{"", "is no endpoint"},
                                    {"inproc://pool", "is no endpoint"},
                                    {"ipc://", "path"},
                                    {"ipc://*", "path"},
                                    {"tcp://127.0.0.1:*", "port"},
                                    {"tcp://127.0.0.1:0", "port"},
                                    {"tcp://127.0.0.1:99999999999999999999", "port"},
                                    {"tcp://:5555", "loopback"},
                                    {"tcp://*:5555", "loopback"},
                                    {"tcp://0.0.0.0:5555", "loopback"},
                                    {"tcp://[::]:5555", "loopback"},
                                    {"tcp://127.0.0.1.invalid:5555", "loopback"},
                                    {"tcp://127.0.0.1:1;host.invalid:5555", "loopback"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_error error;
        assert_null(mf_endpoint_resolve(cases[i][0], &error));
        assert_int_equal(error.status, MF_BAD_INPUT);
        assert_contains(error.text, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(ipc_and_loopback_are_accepted),
                                       cmocka_unit_test(all_else_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
