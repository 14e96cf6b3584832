#include "protocol/wire/message.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/socket.h>

#include "protocol/base/memory.h"
#include "protocol/wire/codec.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "frames hold little-endian doubles");

#define OTHER_VERSION "protocol version"

mf_value *mf_message_start(mf_message *message, const char *type)
{
    message->header = mf_value_new(MF_MAP);
    mf_put(message->header, "v", mf_value_integer(MF_PROTOCOL_VERSION));
    mf_put(message->header, "type", mf_value_text(type));
    return message->header;
}

static void release(void *data, void *hint)
{
    (void)hint;
    free(data);
}

/* The frame takes ownership of `data`. */
static void wrap(zmq_msg_t *frame, void *data, size_t size)
{
    if (zmq_msg_init_data(frame, data, size, release, NULL) != 0)
        abort(); /* only when a few bytes cannot be had */
}

double *mf_message_add_doubles(mf_message *message, size_t count)
{
    double *data = mf_alloc_aligned(count, sizeof *data);
    wrap(&message->frames[message->n_frames++], data, count * sizeof *data);
    return data;
}

double *mf_message_doubles(mf_message *message, size_t frame, size_t count)
{
    if (frame >= message->n_frames)
        return NULL;
    zmq_msg_t *part = &message->frames[frame];
    size_t size = zmq_msg_size(part);
    if (size % sizeof(double) != 0 || size / sizeof(double) != count)
        return NULL;
    /* Small frames lie anywhere in ZeroMQ's receive buffer. */
    if ((uintptr_t)zmq_msg_data(part) % _Alignof(double) != 0) {
        void *aligned = memcpy(mf_alloc_aligned(size, 1), zmq_msg_data(part), size);
        zmq_msg_close(part);
        wrap(part, aligned, size);
    }
    return zmq_msg_data(part);
}

bool mf_message_is(const mf_message *message, const char *type)
{
    return strcmp(mf_find_text(message->header, "type", ""), type) == 0;
}

void mf_message_clear(mf_message *message)
{
    mf_value_free(message->header);
    message->header = NULL;
    while (message->n_frames > 0)
        zmq_msg_close(&message->frames[--message->n_frames]);
}

void mf_message_move(mf_message *to, mf_message *from)
{
    to->header = from->header;
    from->header = NULL;
    for (; to->n_frames < from->n_frames; to->n_frames++) {
        zmq_msg_init(&to->frames[to->n_frames]);
        zmq_msg_move(&to->frames[to->n_frames], &from->frames[to->n_frames]);
    }
    mf_message_clear(from);
}

static bool send_shared(void *socket, zmq_msg_t *frame, bool more)
{
    zmq_msg_t copy;
    zmq_msg_init(&copy);
    zmq_msg_copy(&copy, frame);
    int sent = 0;
    do
        sent = zmq_msg_send(&copy, socket, ZMQ_DONTWAIT | (more ? ZMQ_SNDMORE : 0));
    while (sent < 0 && errno == EINTR);
    int cause = errno;
    zmq_msg_close(&copy);
    errno = cause;
    return sent >= 0;
}

static bool send_owned(void *socket, void *bytes, size_t size, bool more)
{
    zmq_msg_t frame;
    wrap(&frame, bytes, size);
    bool ok = send_shared(socket, &frame, more);
    int cause = errno;
    zmq_msg_close(&frame);
    errno = cause;
    return ok;
}

bool mf_message_send(void *socket, const mf_peer *peer, mf_message *message, mf_error *error)
{
    bool ok = !peer || send_owned(socket, memcpy(mf_alloc(peer->size, 1), peer->bytes, peer->size),
                                  peer->size, true);
    if (ok) {
        size_t size = 0;
        void *header = mf_encode(message->header, &size);
        ok = send_owned(socket, header, size, message->n_frames > 0);
    }
    for (size_t i = 0; ok && i < message->n_frames; i++)
        ok = send_shared(socket, &message->frames[i], i + 1 < message->n_frames);
    return ok || mf_fail(error, MF_LOST, "cannot send '%s': %s",
                         mf_find_text(message->header, "type", ""), zmq_strerror(errno));
}

static bool receive_frame(void *socket, zmq_msg_t *frame)
{
    zmq_msg_init(frame);
    int got = 0;
    do
        got = zmq_msg_recv(frame, socket, ZMQ_DONTWAIT);
    while (got < 0 && errno == EINTR);
    return got >= 0;
}

/* Takes every frame that follows off the socket; false if they are too many to keep. */
static bool receive_rest(void *socket, bool more, mf_message *message)
{
    bool fits = true;
    while (more) {
        zmq_msg_t spare;
        fits = message->n_frames < MF_MAX_FRAMES;
        zmq_msg_t *frame = fits ? &message->frames[message->n_frames++] : &spare;
        more = receive_frame(socket, frame) && zmq_msg_more(frame);
        if (!fits)
            zmq_msg_close(&spare);
    }
    return fits;
}

static bool read_header(zmq_msg_t *frame, mf_message *message, mf_error *error)
{
    if (zmq_msg_size(frame) > MF_MAX_HEADER_BYTES)
        return mf_fail(error, MF_BAD_INPUT, "a header of more than %d bytes", MF_MAX_HEADER_BYTES);
    message->header = mf_decode(zmq_msg_data(frame), zmq_msg_size(frame), error);
    if (!message->header)
        return false;
    int64_t version = mf_find_integer(message->header, "v", -1);
    if (version < 0 || !mf_find_text(message->header, "type", NULL))
        return mf_fail(error, MF_BAD_INPUT, "a header without 'v' and 'type'");
    if (version != MF_PROTOCOL_VERSION)
        return mf_fail(error, MF_BAD_INPUT, OTHER_VERSION " %" PRId64 ", where %d is spoken",
                       version, MF_PROTOCOL_VERSION);
    return true;
}

/* An ipc connection buffers only some 200 kB, so a large frame crosses in many pieces, each with a
 * switch between processes. ZeroMQ applies ZMQ_SNDBUF to tcp alone, which tunes itself, and reveals
 * a connection's descriptor only on what arrives by it. */
static void widen_connection(const zmq_msg_t *arrived)
{
    int descriptor = zmq_msg_get(arrived, ZMQ_SRCFD), bytes = 1 << 22;
    struct sockaddr address;
    socklen_t size = sizeof address;
    if (getsockname(descriptor, &address, &size) == 0 && address.sa_family == AF_UNIX)
        setsockopt(descriptor, SOL_SOCKET, SO_SNDBUF, &bytes, sizeof bytes);
}

mf_receipt mf_message_receive(void *socket, mf_peer *peer, mf_message *message, double timeout,
                              mf_error *error)
{
    mf_message_clear(message);
    zmq_pollitem_t item = {.socket = socket, .events = ZMQ_POLLIN};
    if (timeout > 0 && zmq_poll(&item, 1, (long)ceil(1e3 * fmin(timeout, 1e6))) <= 0)
        return MF_NOTHING;
    zmq_msg_t frame;
    if (!receive_frame(socket, &frame))
        return MF_NOTHING;
    if (peer) {
        size_t size = zmq_msg_size(&frame);
        peer->size = size < sizeof peer->bytes ? size : sizeof peer->bytes;
        memcpy(peer->bytes, zmq_msg_data(&frame), peer->size);
        zmq_msg_close(&frame);
        receive_frame(socket, &frame);
    }
    widen_connection(&frame);
    bool ok = receive_rest(socket, zmq_msg_more(&frame), message)
                  ? read_header(&frame, message, error)
                  : mf_fail(error, MF_BAD_INPUT, "a message of more than %d frames", MF_MAX_FRAMES);
    zmq_msg_close(&frame);
    if (!ok)
        mf_message_clear(message);
    return ok ? MF_RECEIVED : MF_MALFORMED;
}

bool mf_is_other_version(const mf_error *fault)
{
    return strncmp(fault->text, OTHER_VERSION, strlen(OTHER_VERSION)) == 0;
}

bool mf_peer_equal(const mf_peer *first, const mf_peer *second)
{
    return first->size == second->size && memcmp(first->bytes, second->bytes, first->size) == 0;
}

void mf_error_put(mf_value *header, const mf_error *error)
{
    mf_put(header, "status", mf_value_integer(error->status));
    mf_put(header, "text", mf_value_text(error->text));
    mf_value *paths = *error->paths ? mf_put(header, "paths", mf_value_new(MF_LIST)) : NULL;
    for (const char *path = error->paths; *path; path = strchr(path, '\n') + 1)
        *strchr(mf_push(paths, mf_value_text(path))->text, '\n') = '\0';
}

bool mf_error_take(const mf_value *header, mf_error *error)
{
    int64_t status = mf_find_integer(header, "status", MF_FAILED);
    mf_error_set(error, status >= MF_OK && status <= MF_LOST ? (mf_status)status : MF_FAILED, "%s",
                 mf_find_text(header, "text", "no reason was given"));
    const mf_value *paths = mf_find_kind(header, "paths", MF_LIST);
    for (size_t i = 0; paths && i < paths->count; i++)
        if (paths->items[i]->kind == MF_TEXT)
            mf_error_add_path(error, paths->items[i]->text);
    return false;
}
