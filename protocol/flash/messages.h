/* The parts of the flash messages that clients, the broker and workers share. docs/protocol.md is
 * the specification. */
#ifndef MF_MESSAGES_H
#define MF_MESSAGES_H

#include "protocol/flash/batch.h"
#include "protocol/wire/message.h"

enum {
    MF_HASH_SIZE = 65, /* bytes, with the terminator */
    MF_MAX_BATCH_CELLS = 1 << 16,
    MF_MAX_ITERATION_LIMIT = 1000000,
    MF_MAX_THREADS = 4096,
    MF_PEER_NAME_SIZE = 96 /* bytes, with the terminator */
};

/* Seconds between heartbeats. */
#define MF_SHORTEST_INTERVAL 0.01
#define MF_LONGEST_INTERVAL 1.0

/* Sets of arrays are made of MF_WANT(...). */
#define MF_REQUEST_ARRAYS (MF_WANT(MF_OUTCOME) - 1)
#define MF_RESULT_ARRAYS ((MF_WANT(MF_ARRAYS) - 1) & ~MF_REQUEST_ARRAYS)

/* What a "flash" message asks. `given` holds MF_STATE, and `wanted` MF_OUTCOME. */
typedef struct {
    size_t count;
    mf_flash_options options;
    unsigned given, wanted;
    bool pack; /* the result may be packed */
} mf_flash_request;

/* The SHA-256 of the tree's encoding, in hexadecimal. Positions do not count. */
void mf_fluid_hash(const mf_value *fluid, char hash[MF_HASH_SIZE]);

size_t mf_cell_bytes(const mf_fluid_info *fluid, unsigned arrays);
/* The most cells that a request and its result may hold, with these arrays between them. */
size_t mf_batch_limit(const mf_fluid_info *fluid, unsigned arrays);

/* Adds the entries and frames to a message, and points `inputs` at the frames, to be filled. */
void mf_request_write(mf_message *message, const mf_fluid_info *fluid,
                      const mf_flash_request *request, mf_batch *inputs);
/* Checks everything, and points `inputs` into the message. */
bool mf_request_read(mf_message *message, const mf_fluid_info *fluid, mf_flash_request *request,
                     mf_batch *inputs, mf_error *error);

/* Adds "arrays" and a frame for each, and points the batch, which has its count, at them. */
void mf_arrays_add(mf_message *message, const mf_fluid_info *fluid, unsigned arrays,
                   mf_batch *batch);
/* Points the batch, which has its count, into the message. All of `required` must be there, and
 * nothing beyond `allowed`. */
bool mf_arrays_read(mf_message *message, const mf_fluid_info *fluid, unsigned required,
                    unsigned allowed, mf_batch *batch, mf_error *error);

/* Makes an empty message into an "error" and returns its header. A negative `id` is left out. */
mf_value *mf_refusal_start(mf_message *message, int64_t id, const char *reason,
                           const mf_error *error);

/* Adds "name", which is HOST:PID of this process. */
void mf_own_name_put(mf_value *header);
/* Copies an entry, if it is text, as printable ASCII that fits `size` bytes. */
void mf_label_read(const mf_value *header, const char *key, char *label, size_t size);
/* The "interval" of a broker's message, brought within the limits. */
double mf_interval_read(const mf_value *header);

#endif
