/* The packed form of a flash result, in which derivatives have single precision and a row that is
 * the same for all cells is one number. docs/protocol.md, 4.6. */
#ifndef MF_PACKING_H
#define MF_PACKING_H

#include "protocol/flash/messages.h"

/* Adds "packed" and one frame that holds the batch's `arrays`. */
void mf_packed_add(mf_message *message, const mf_fluid_info *fluid, unsigned arrays,
                   const mf_batch *batch);

/* The position of each row of a result, packed or plain. It starts zeroed, can be reused for one
 * result after another, and points into the message. */
typedef struct {
    struct mf_packed_row *rows;
    double *numbers; /* of the last piece */
    size_t n_rows, row_capacity, number_capacity;
    size_t first_row[MF_ARRAYS];
    unsigned arrays;
} mf_unpacker;

/* The result must hold exactly `arrays`, for `count` cells. */
bool mf_unpacker_open(mf_unpacker *unpacker, mf_message *message, const mf_fluid_info *fluid,
                      unsigned arrays, size_t count, mf_error *error);
/* Some of the cells, as a batch that is valid until the next call. A plain result gives the same
 * bits as its packed form would. */
mf_batch mf_unpack(mf_unpacker *unpacker, size_t first, size_t count);
void mf_unpacker_free(mf_unpacker *unpacker);

#endif
