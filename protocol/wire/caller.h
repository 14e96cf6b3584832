/* The side that connects to a pool: it presents its key, and finds out if it is turned away, which
 * ZeroMQ would keep to itself. */
#ifndef MF_CALLER_H
#define MF_CALLER_H

#include "protocol/wire/key_file.h"
#include "protocol/wire/keys.h"

typedef struct {
    void *context, *socket, *events;
    char *endpoint;
    bool has_key, was_admitted;
    mf_key public_key;
    int hang_ups;        /* handshakes cut short since the last success or probe */
    int greetings;       /* probes in a row that found the pool alive, though it hangs up */
    const char *refusal; /* once turned away */
} mf_caller;

/* Checks the options and the key files without connecting. */
bool mf_caller_is_equipped(const mf_keys *keys, const char *endpoint, mf_error *error);

/* Returns a DEALER, for the user of `caller` to close after mf_caller_close. */
void *mf_caller_connect(mf_caller *caller, void *context, const char *endpoint, const mf_keys *keys,
                        mf_error *error);
/* False, with MF_BAD_INPUT, once the pool has turned the caller away; a pool that is absent or out
 * of reach has not. Call it now and then while waiting. After failed handshakes it may take 2 s. */
bool mf_caller_check(mf_caller *caller, mf_error *error);
/* Checks until the first handshake has succeeded, or for `seconds`. */
bool mf_caller_await(mf_caller *caller, double seconds, mf_error *error);
/* Accepts a zeroed caller. */
void mf_caller_close(mf_caller *caller);

#endif
