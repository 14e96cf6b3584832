/* One ZeroMQ message: a MessagePack map {"v": version, "type": text, ...}, then raw frames of
 * little-endian doubles. docs/protocol.md is the specification. */
#ifndef MF_MESSAGE_H
#define MF_MESSAGE_H

#include <zmq.h>

#include "protocol/base/error.h"
#include "protocol/settings/value.h"

enum { MF_PROTOCOL_VERSION = 1, MF_MAX_FRAMES = 16, MF_MAX_HEADER_BYTES = 1 << 22 };

/* The routing id that a ROUTER socket puts in front of a message. */
typedef struct {
    size_t size;
    unsigned char bytes[255];
} mf_peer;

/* A zeroed message is empty. It owns its header and frames. Do not copy one: frames must not move
 * in memory. */
typedef struct {
    mf_value *header;
    size_t n_frames;
    zmq_msg_t frames[MF_MAX_FRAMES];
} mf_message;

/* Makes the header of an empty message, with its version and type, and returns it. */
mf_value *mf_message_start(mf_message *message, const char *type);
/* Adds a frame and returns its `count` doubles, aligned, for the caller to fill. */
double *mf_message_add_doubles(mf_message *message, size_t count);
/* A frame's doubles, aligned, valid while the message lives; NULL unless exactly `count`. */
double *mf_message_doubles(mf_message *message, size_t frame, size_t count);
bool mf_message_is(const mf_message *message, const char *type);
void mf_message_clear(mf_message *message);
/* `to` must be empty, and `from` will be. */
void mf_message_move(mf_message *to, mf_message *from);

/* Never blocks: a full queue or an unknown peer is MF_LOST. `peer` is NULL except on a ROUTER.
 * The message stays whole and can be sent again; its frames are shared, not copied, so do not
 * write to them afterwards. */
bool mf_message_send(void *socket, const mf_peer *peer, mf_message *message, mf_error *error);

typedef enum {
    MF_RECEIVED,
    MF_NOTHING,  /* the time ran out, or a signal came */
    MF_MALFORMED /* it was dropped whole; `peer` is its sender and the error says why */
} mf_receipt;

/* Clears `message` and waits up to `timeout` seconds for the next one. `peer` is NULL except on a
 * ROUTER. A message of another protocol version is malformed. */
mf_receipt mf_message_receive(void *socket, mf_peer *peer, mf_message *message, double timeout,
                              mf_error *error);

/* Whether that is what was wrong with a malformed message. */
bool mf_is_other_version(const mf_error *fault);

bool mf_peer_equal(const mf_peer *first, const mf_peer *second);

/* An error as the entries "status", "text" and "paths", and back. mf_error_take returns false. */
void mf_error_put(mf_value *header, const mf_error *error);
bool mf_error_take(const mf_value *header, mf_error *error);

#endif
