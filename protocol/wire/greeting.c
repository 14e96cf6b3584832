#include "protocol/wire/greeting.h"

#include <stdint.h>
#include <string.h>
#include <zmq.h>

#include "protocol/base/clock.h"
#include "protocol/wire/socket.h"

enum { GREETING_BYTES = 64, OPENING_BYTES = 11, MECHANISM_AT = 12, GLANCE_MS = 100 };

static const double TIMEOUT = 2; /* s */
static const char *const NAMES[] = {[MF_KEYLESS] = "NULL", [MF_CURVE] = "CURVE"};

typedef struct {
    void *stream;
    double deadline;
    uint8_t peer[UINT8_MAX];
    int peer_size;
} probe;

/* Returns how many bytes came, which is 0 when the connection is made or lost, or -1. */
static int receive(probe *self, uint8_t *bytes, size_t room)
{
    zmq_pollitem_t item = {.socket = self->stream, .events = ZMQ_POLLIN};
    while (zmq_poll(&item, 1, GLANCE_MS) < 1)
        if (mf_now() > self->deadline)
            return -1;
    self->peer_size = zmq_recv(self->stream, self->peer, sizeof self->peer, 0);
    return self->peer_size > 0 ? zmq_recv(self->stream, bytes, room, 0) : -1;
}

static bool transmit(const probe *self, const uint8_t *bytes, size_t count)
{
    int flags = ZMQ_DONTWAIT;
    return zmq_send(self->stream, self->peer, (size_t)self->peer_size, flags | ZMQ_SNDMORE) >= 0 &&
           zmq_send(self->stream, bytes, count, flags) >= 0;
}

/* The rest of our greeting goes last: a peer that saw a mismatch would hang up before its own. */
static mf_mechanism converse(probe *self, mf_mechanism own)
{
    uint8_t ours[GREETING_BYTES] = {0xFF, [9] = 0x7F, 3}, theirs[GREETING_BYTES];
    memcpy(ours + MECHANISM_AT, NAMES[own], strlen(NAMES[own]) + 1);
    if (receive(self, theirs, sizeof theirs) != 0 || !transmit(self, ours, OPENING_BYTES))
        return MF_NO_GREETING;
    for (size_t filled = 0; filled < sizeof theirs;) {
        int count = receive(self, theirs + filled, sizeof theirs - filled);
        if (count <= 0)
            return MF_NO_GREETING;
        filled += (size_t)count;
    }
    for (mf_mechanism found = MF_KEYLESS; found <= MF_CURVE; found++) {
        if (memcmp(theirs + MECHANISM_AT, NAMES[found], strlen(NAMES[found]) + 1) != 0)
            continue;
        if (found != own && transmit(self, ours + OPENING_BYTES, sizeof ours - OPENING_BYTES))
            receive(self, theirs, sizeof theirs);
        return found;
    }
    return MF_NO_GREETING;
}

mf_mechanism mf_greeting_exchange(void *context, const char *endpoint, mf_mechanism own)
{
    mf_error unheeded;
    probe self = {.stream = mf_socket_new(context, ZMQ_STREAM, endpoint, &unheeded),
                  .deadline = mf_now() + TIMEOUT};
    if (!self.stream)
        return MF_NO_GREETING;
    mf_mechanism found =
        mf_socket_attach(self.stream, endpoint, &unheeded) ? converse(&self, own) : MF_NO_GREETING;
    mf_socket_drop(self.stream);
    return found;
}
