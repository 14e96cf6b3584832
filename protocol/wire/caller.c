/* ZeroMQ reliably reports only a refusal by the allow-list. A plain disconnect can mean that only
 * one side has keys, that the pool key is wrong, or that the pool is restarting behind a tunnel. A
 * probe that reads the pool's ZMTP greeting tells these apart: if the pool has the caller's
 * security mechanism, yet disconnects every time, the pool key is wrong. */
#include "protocol/wire/caller.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

#include "protocol/base/clock.h"
#include "protocol/base/text.h"
#include "protocol/wire/events.h"
#include "protocol/wire/greeting.h"
#include "protocol/wire/socket.h"

enum {
    GLANCE_MS = 100,
    HANG_UPS_PER_PROBE = 2,
    GREETINGS_TO_BE_SURE = 3,
    HANDSHAKES = ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL |
                 ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL | ZMQ_EVENT_HANDSHAKE_FAILED_AUTH
};

static const char NOT_LISTED[] = "its allow-list lacks the key";
static const char NEEDS_KEY[] = "it needs keys; give --key FILE and --pool-key FILE";
static const char TAKES_NO_KEY[] =
    "it has no keys; leave out --key and --pool-key, and unset MOFETTE_KEY and MOFETTE_POOL_KEY";
static const char WRONG_POOL_KEY[] = "the pool key (--pool-key or MOFETTE_POOL_KEY) is not its key";
static const char BAD_HANDSHAKE[] = "its handshake is not that of a Mofette pool";

static bool read_keys(const mf_keys *keys, mf_key_pair *own, mf_key *pool, mf_error *error)
{
    return !keys->key || (mf_key_pair_read(keys->key, own, error) &&
                          mf_public_key_read(keys->pool_key, pool, error));
}

bool mf_caller_is_equipped(const mf_keys *keys, const char *endpoint, mf_error *error)
{
    mf_key_pair own;
    mf_key pool;
    bool ok =
        mf_keys_suffice_to_connect(keys, endpoint, error) && read_keys(keys, &own, &pool, error);
    mf_key_pair_wipe(&own);
    return ok;
}

static bool present_key(mf_caller *caller, const mf_keys *keys, mf_error *error)
{
    mf_key_pair own = {0};
    mf_key pool;
    bool ok = read_keys(keys, &own, &pool, error) &&
              mf_socket_set_key(caller->socket, ZMQ_CURVE_SERVERKEY, &pool, error) &&
              mf_socket_set_key(caller->socket, ZMQ_CURVE_PUBLICKEY, &own.public, error) &&
              mf_socket_set_key(caller->socket, ZMQ_CURVE_SECRETKEY, &own.secret, error);
    caller->has_key = true;
    caller->public_key = own.public;
    mf_key_pair_wipe(&own);
    return ok;
}

static bool watch(mf_caller *caller, mf_error *error)
{
    caller->events = mf_events_open(caller->context, caller->socket, HANDSHAKES);
    return caller->events ||
           mf_fail(error, MF_FAILED, "cannot watch a socket: %s", zmq_strerror(errno));
}

void *mf_caller_connect(mf_caller *caller, void *context, const char *endpoint, const mf_keys *keys,
                        mf_error *error)
{
    *caller = (mf_caller){.context = context, .endpoint = mf_copy_text(endpoint)};
    if (mf_keys_suffice_to_connect(keys, endpoint, error))
        caller->socket = mf_socket_new(context, ZMQ_DEALER, endpoint, error);
    void *socket = caller->socket;
    if (socket && (!keys->key || present_key(caller, keys, error)) && watch(caller, error) &&
        mf_socket_attach(socket, endpoint, error))
        return socket;
    mf_caller_close(caller);
    if (socket)
        mf_socket_drop(socket);
    return NULL;
}

static void probe(mf_caller *caller)
{
    mf_mechanism own = caller->has_key ? MF_CURVE : MF_KEYLESS;
    mf_mechanism pool = mf_greeting_exchange(caller->context, caller->endpoint, own);
    caller->hang_ups = 0;
    if (pool == MF_NO_GREETING)
        caller->greetings = 0;
    else if (pool != own)
        caller->refusal = caller->has_key ? TAKES_NO_KEY : NEEDS_KEY;
    else if (++caller->greetings >= GREETINGS_TO_BE_SURE)
        caller->refusal = caller->has_key ? WRONG_POOL_KEY : BAD_HANDSHAKE;
}

static void take_event(mf_caller *caller, mf_event event)
{
    if (event.kind == ZMQ_EVENT_HANDSHAKE_SUCCEEDED) {
        caller->hang_ups = caller->greetings = 0;
        caller->was_admitted = true;
    } else if (event.kind == ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL) {
        caller->hang_ups++;
    } else if (event.kind == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH) {
        caller->refusal = NOT_LISTED;
    } else { /* ZeroMQ does not try again after this; the probe may find a better reason */
        caller->refusal = BAD_HANDSHAKE;
        probe(caller);
    }
}

bool mf_caller_check(mf_caller *caller, mf_error *error)
{
    mf_event event;
    while (caller->events && !caller->refusal && mf_events_next(caller->events, &event))
        take_event(caller, event);
    if (!caller->refusal && caller->hang_ups >= HANG_UPS_PER_PROBE)
        probe(caller);
    if (!caller->refusal)
        return true;
    mf_error_set(error, MF_BAD_INPUT, "turned away by the pool at %s: %s", caller->endpoint,
                 caller->refusal);
    char text[MF_KEY_TEXT_SIZE];
    if (caller->refusal == NOT_LISTED)
        mf_append(error->text, sizeof error->text, " %s; give your .pub file to the pool's owner",
                  mf_key_text(&caller->public_key, text));
    return false;
}

bool mf_caller_await(mf_caller *caller, double seconds, mf_error *error)
{
    zmq_pollitem_t item = {.socket = caller->events, .events = ZMQ_POLLIN};
    double deadline = mf_now() + seconds;
    while (mf_caller_check(caller, error)) {
        if (caller->was_admitted || mf_now() > deadline)
            return true;
        zmq_poll(&item, 1, GLANCE_MS);
    }
    return false;
}

void mf_caller_close(mf_caller *caller)
{
    if (caller->events) {
        zmq_socket_monitor(caller->socket, NULL, 0);
        mf_socket_drop(caller->events);
    }
    free(caller->endpoint);
    *caller = (mf_caller){0};
}
