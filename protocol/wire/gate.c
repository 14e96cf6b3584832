/* A handler of ZeroMQ's authentication protocol, ZAP (RFC 27). With no handler bound, a CURVE
 * socket admits every key, so the handler is there before the socket binds and until the context
 * ends. */
#include "protocol/wire/gate.h"

#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <zmq.h>

#include "protocol/base/clock.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/wire/endpoint.h"
#include "protocol/wire/events.h"
#include "protocol/wire/key_file.h"
#include "protocol/wire/socket.h"

enum { VERSION, REQUEST_ID, DOMAIN, ADDRESS, IDENTITY, MECHANISM, CLIENT_KEY, ZAP_FRAMES };
enum { LINES_IN_A_BURST = 10, LINE_SIZE = 512 };

/* Set by the listener, never by a peer. */
static const char POOL_DOMAIN[] = "pool", PRIVATE_DOMAIN[] = "private";
static const double SECONDS_PER_LINE = 10;

typedef struct {
    void *requests, *events;
    char *allow; /* NULL admits every key */
    bool has_key;
    mf_key public_key;
    char last_line[LINE_SIZE];
    double last_time, credit; /* of the log: when it last wrote, and the lines then left */
    size_t unlogged;
} gate;

typedef struct {
    char bytes[UINT8_MAX + 1]; /* terminated */
    size_t size;
} zap_frame;

static void log_refusal(gate *self, const char *line)
{
    double now = mf_now(), earned = (now - self->last_time) / SECONDS_PER_LINE;
    double credit = fmin(self->credit + earned, LINES_IN_A_BURST);
    if (credit < 1 || (earned < 1 && strcmp(line, self->last_line) == 0)) {
        self->unlogged++;
        return;
    }
    char others[MF_NAME_SIZE] = "";
    if (self->unlogged)
        snprintf(others, sizeof others, " (%zu earlier refusals not shown)", self->unlogged);
    fprintf(stderr, "mofette-broker: turned away %s%s\n", line, others);
    snprintf(self->last_line, sizeof self->last_line, "%s", line);
    self->last_time = now;
    self->credit = credit - 1;
    self->unlogged = 0;
}

static bool admits(gate *self, const zap_frame *request)
{
    if (strcmp(request[DOMAIN].bytes, PRIVATE_DOMAIN) == 0)
        return true;
    mf_key key;
    if (strcmp(request[MECHANISM].bytes, "CURVE") != 0 || request[CLIENT_KEY].size != sizeof key)
        return false;
    memcpy(&key, request[CLIENT_KEY].bytes, sizeof key);
    if (!self->allow || memcmp(&key, &self->public_key, sizeof key) == 0)
        return true;
    bool listed = false;
    mf_error fault;
    bool readable = mf_allow_list_search(self->allow, &key, &listed, &fault);
    if (listed)
        return true;
    /* For ipc, ZeroMQ gives localhost:UID:GID:PID, which would make each line a new one. */
    const char *address = request[ADDRESS].bytes;
    if (!*address || strstr(address, "localhost") == address)
        address = "this host";
    char line[LINE_SIZE] = "", text[MF_KEY_TEXT_SIZE];
    mf_append(line, sizeof line, "the key %s from %s: it is not in %s", mf_key_text(&key, text),
              address, self->allow);
    if (!readable)
        mf_append(line, sizeof line, "; %s", fault.text);
    log_refusal(self, line);
    return false;
}

static void reply_to_request(gate *self)
{
    zap_frame request[ZAP_FRAMES + 1] = {0}; /* the last takes any surplus */
    int more = 1;
    for (size_t i = 0, size = sizeof more; more; i += i < ZAP_FRAMES) {
        int count = zmq_recv(self->requests, request[i].bytes, UINT8_MAX, ZMQ_DONTWAIT);
        if (count < 0 || zmq_getsockopt(self->requests, ZMQ_RCVMORE, &more, &size) != 0)
            return;
        request[i].size = count < UINT8_MAX ? (size_t)count : UINT8_MAX;
    }
    /* Version, request, status, and empty text, user and metadata. */
    const char *reply[] = {
        "1.0", request[REQUEST_ID].bytes, admits(self, request) ? "200" : "400", "", "", ""};
    for (size_t i = 0; i < MF_COUNT(reply); i++)
        if (zmq_send(self->requests, reply[i], strlen(reply[i]),
                     i + 1 < MF_COUNT(reply) ? ZMQ_SNDMORE : 0) < 0)
            return;
}

/* These handshakes fail before ZAP is asked, and ZeroMQ does not say whose they were. */
static void log_failed_handshakes(gate *self)
{
    for (mf_event event; mf_events_next(self->events, &event);) {
        if (event.value == ZMQ_PROTOCOL_ERROR_ZMTP_MECHANISM_MISMATCH)
            log_refusal(self, self->has_key ? "a peer without a key"
                                            : "a peer with a key, since this pool has none");
        else if (event.value == ZMQ_PROTOCOL_ERROR_ZMTP_CRYPTOGRAPHIC)
            log_refusal(self, "a peer that has the wrong pool key");
        else
            log_refusal(self, "a peer with a malformed handshake");
    }
}

/* The sockets go last, because the end of the context, and so of the process, waits for them. */
static void close_gate(gate *self)
{
    void *sockets[] = {self->events, self->requests};
    free(self->allow);
    free(self);
    for (size_t i = 0; i < MF_COUNT(sockets); i++)
        if (sockets[i])
            mf_socket_drop(sockets[i]);
}

static void *keep_gate(void *argument)
{
    gate *self = argument;
    zmq_pollitem_t items[] = {{.socket = self->requests, .events = ZMQ_POLLIN},
                              {.socket = self->events, .events = ZMQ_POLLIN}};
    while (zmq_poll(items, MF_COUNT(items), -1) >= 0 || errno != ETERM) {
        reply_to_request(self);
        log_failed_handshakes(self);
    }
    close_gate(self);
    return NULL;
}

static bool start_gate(void *context, void *socket, const mf_keys *keys, const mf_key *public_key,
                       mf_error *error)
{
    gate *self = mf_alloc(1, sizeof *self);
    *self = (gate){.requests = zmq_socket(context, ZMQ_REP),
                   .events = mf_events_open(context, socket, ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL),
                   .allow = keys->allow ? mf_copy_text(keys->allow) : NULL,
                   .has_key = keys->key != NULL,
                   .public_key = *public_key,
                   .credit = LINES_IN_A_BURST};
    pthread_t thread;
    if (self->requests && self->events && zmq_bind(self->requests, "inproc://zeromq.zap.01") == 0 &&
        pthread_create(&thread, NULL, keep_gate, self) == 0) {
        pthread_detach(thread);
        return true;
    }
    mf_error_set(error, MF_FAILED, "cannot check keys: %s", zmq_strerror(errno));
    close_gate(self);
    return false;
}

static bool read_keys(const mf_keys *keys, const char *endpoint, mf_key_pair *own, mf_error *error)
{
    bool listed = false;
    return mf_keys_suffice_to_bind(keys, endpoint, error) &&
           (!keys->key || mf_key_pair_read(keys->key, own, error)) &&
           (!keys->allow || mf_allow_list_search(keys->allow, &own->public, &listed, error));
}

bool mf_gate_is_equipped(const mf_keys *keys, const char *endpoint, mf_error *error)
{
    mf_key_pair own = {0};
    bool ok = read_keys(keys, endpoint, &own, error);
    mf_key_pair_wipe(&own);
    return ok;
}

static bool demand_keys(void *socket, const mf_key *secret, mf_error *error)
{
    int yes = 1;
    if (zmq_setsockopt(socket, ZMQ_CURVE_SERVER, &yes, sizeof yes) != 0 ||
        zmq_setsockopt(socket, ZMQ_ZAP_DOMAIN, POOL_DOMAIN, strlen(POOL_DOMAIN)) != 0)
        return mf_fail(error, MF_FAILED, "this ZeroMQ library was built without CURVE");
    return mf_socket_set_key(socket, ZMQ_CURVE_SECRETKEY, secret, error);
}

void *mf_gate_bind(void *context, const char *endpoint, const mf_keys *keys, mf_error *error)
{
    mf_key_pair own = {0};
    void *socket = read_keys(keys, endpoint, &own, error)
                       ? mf_socket_new(context, ZMQ_ROUTER, endpoint, error)
                       : NULL;
    bool ok = socket && (!keys->key || demand_keys(socket, &own.secret, error)) &&
              start_gate(context, socket, keys, &own.public, error) &&
              mf_socket_attach(socket, endpoint, error);
    mf_key_pair_wipe(&own);
    if (socket && !ok)
        mf_socket_drop(socket);
    return ok ? socket : NULL;
}

/* Each listener keeps the options that the socket had when it was bound. */
bool mf_gate_bind_private(void *socket, const char *endpoint, mf_error *error)
{
    if (!mf_endpoint_file(endpoint))
        return mf_fail(error, MF_BAD_INPUT, "%s: expected ipc://PATH", endpoint);
    int no = 0;
    zmq_setsockopt(socket, ZMQ_CURVE_SERVER, &no, sizeof no);
    /* ZeroMQ cannot unset a domain, so the handler is asked about these peers too. */
    zmq_setsockopt(socket, ZMQ_ZAP_DOMAIN, PRIVATE_DOMAIN, strlen(PRIVATE_DOMAIN));
    return mf_socket_attach(socket, endpoint, error);
}
