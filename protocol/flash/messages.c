#include "protocol/flash/messages.h"

#include <math.h>
#include <sodium/crypto_hash_sha256.h>
#include <sodium/utils.h>
#include <stdlib.h>
#include <unistd.h>

#include "protocol/wire/codec.h"
#include "protocol/wire/socket.h"

void mf_fluid_hash(const mf_value *fluid, char hash[MF_HASH_SIZE])
{
    size_t size = 0;
    void *bytes = mf_encode(fluid, &size);
    unsigned char digest[crypto_hash_sha256_BYTES];
    crypto_hash_sha256(digest, bytes, size);
    sodium_bin2hex(hash, MF_HASH_SIZE, digest, sizeof digest);
    free(bytes);
}

size_t mf_cell_bytes(const mf_fluid_info *fluid, unsigned arrays)
{
    size_t rows = 0;
    for (mf_array array = 0; array < MF_ARRAYS; array++)
        if (arrays & MF_WANT(array))
            rows += mf_array_rows(fluid, array);
    return rows * sizeof(double);
}

size_t mf_batch_limit(const mf_fluid_info *fluid, unsigned arrays)
{
    size_t bytes = mf_cell_bytes(fluid, arrays);
    return bytes > MF_MAX_FRAME_BYTES / MF_MAX_BATCH_CELLS ? MF_MAX_FRAME_BYTES / bytes
                                                           : MF_MAX_BATCH_CELLS;
}

static void put_names(mf_value *header, const char *key, unsigned arrays)
{
    mf_value *names = mf_put(header, key, mf_value_new(MF_LIST));
    for (mf_array array = 0; array < MF_ARRAYS; array++)
        if (arrays & MF_WANT(array))
            mf_push(names, mf_value_text(mf_array_names[array]));
}

static bool read_names(const mf_value *header, const char *key, unsigned allowed, unsigned *arrays,
                       mf_error *error)
{
    const mf_value *names = mf_find_kind(header, key, MF_LIST);
    if (!names)
        return mf_fail(error, MF_FAILED, "'%s' must be a list of names", key);
    *arrays = 0;
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i]->text ? names->items[i]->text : "";
        int array = mf_name_index(mf_array_names, name);
        if (array < 0 || !(allowed & ~*arrays & MF_WANT(array)))
            return mf_fail(error, MF_FAILED, "'%.32s' in '%s' is unknown, misplaced or repeated",
                           name, key);
        *arrays |= MF_WANT(array);
    }
    return true;
}

void mf_arrays_add(mf_message *message, const mf_fluid_info *fluid, unsigned arrays,
                   mf_batch *batch)
{
    put_names(message->header, "arrays", arrays);
    for (mf_array array = 0; array < MF_ARRAYS; array++)
        if (arrays & MF_WANT(array))
            batch->array[array] =
                mf_message_add_doubles(message, mf_array_rows(fluid, array) * batch->count);
}

bool mf_arrays_read(mf_message *message, const mf_fluid_info *fluid, unsigned required,
                    unsigned allowed, mf_batch *batch, mf_error *error)
{
    unsigned arrays = 0;
    if (!read_names(message->header, "arrays", allowed, &arrays, error))
        return false;
    for (mf_array array = 0; array < MF_ARRAYS; array++)
        if (required & ~arrays & MF_WANT(array))
            return mf_fail(error, MF_FAILED, "'arrays' lacks '%s'", mf_array_names[array]);
    const mf_value *names = mf_find(message->header, "arrays");
    if (names->count != message->n_frames)
        return mf_fail(error, MF_FAILED, "'arrays' names %zu frames, but %zu came", names->count,
                       message->n_frames);
    for (size_t i = 0; i < names->count; i++) {
        mf_array array = (mf_array)mf_name_index(mf_array_names, names->items[i]->text);
        size_t rows = mf_array_rows(fluid, array);
        batch->array[array] = mf_message_doubles(message, i, rows * batch->count);
        if (!batch->array[array])
            return mf_fail(error, MF_FAILED, "the frame '%s' must hold %zu rows of %zu doubles",
                           mf_array_names[array], rows, batch->count);
    }
    return true;
}

void mf_request_write(mf_message *message, const mf_fluid_info *fluid,
                      const mf_flash_request *request, mf_batch *inputs)
{
    mf_value *header = message->header;
    mf_put(header, "count", mf_value_integer((int64_t)request->count));
    mf_put(header, "tolerance", mf_value_real(request->options.tolerance));
    mf_put(header, "iteration_limit", mf_value_integer(request->options.iteration_limit));
    mf_put(header, "method", mf_value_text(mf_method_names[request->options.method]));
    put_names(header, "want", request->wanted);
    if (request->pack)
        mf_put(header, "pack", mf_value_flag(true));
    *inputs = (mf_batch){.count = request->count};
    mf_arrays_add(message, fluid, request->given, inputs);
}

static bool read_options(const mf_value *header, mf_flash_options *options, mf_error *error)
{
    double tolerance = mf_find_real(header, "tolerance", NAN);
    int64_t limit = mf_find_integer(header, "iteration_limit", -1);
    int method = mf_name_index(mf_method_names, mf_find_text(header, "method", NULL));
    if (!(tolerance >= 0 && isfinite(tolerance)))
        return mf_fail(error, MF_FAILED, "'tolerance' must be a finite number from 0 up");
    if (limit < 0 || limit > MF_MAX_ITERATION_LIMIT)
        return mf_fail(error, MF_FAILED, "'iteration_limit' must be from 0 to %d",
                       MF_MAX_ITERATION_LIMIT);
    if (method < 0)
        return mf_fail(error, MF_FAILED, "'method' must be fast or paper");
    *options = (mf_flash_options){tolerance, (int)limit, (mf_method)method};
    return true;
}

bool mf_request_read(mf_message *message, const mf_fluid_info *fluid, mf_flash_request *request,
                     mf_batch *inputs, mf_error *error)
{
    const mf_value *header = message->header;
    if (!read_options(header, &request->options, error) ||
        !read_names(header, "arrays", MF_REQUEST_ARRAYS, &request->given, error) ||
        !read_names(header, "want", MF_RESULT_ARRAYS, &request->wanted, error))
        return false;
    request->wanted |= MF_WANT(MF_OUTCOME);
    request->pack = mf_find_flag(header, "pack", false);
    size_t limit = mf_batch_limit(fluid, request->given | request->wanted);
    int64_t count = mf_find_integer(header, "count", 0);
    if (count < 1 || (size_t)count > limit)
        return mf_fail(error, MF_FAILED, "'count' must be from 1 to %zu for these arrays", limit);
    request->count = (size_t)count;
    *inputs = (mf_batch){.count = request->count};
    return mf_arrays_read(message, fluid, MF_WANT(MF_STATE), MF_REQUEST_ARRAYS, inputs, error);
}

mf_value *mf_refusal_start(mf_message *message, int64_t id, const char *reason,
                           const mf_error *error)
{
    mf_value *header = mf_message_start(message, "error");
    if (id >= 0)
        mf_put(header, "id", mf_value_integer(id));
    mf_put(header, "reason", mf_value_text(reason));
    mf_error_put(header, error);
    return header;
}

void mf_own_name_put(mf_value *header)
{
    char name[MF_PEER_NAME_SIZE] = "";
    gethostname(name, MF_NAME_SIZE);
    mf_append(name, sizeof name, ":%ld", (long)getpid());
    mf_put(header, "name", mf_value_text(name));
}

void mf_label_read(const mf_value *header, const char *key, char *label, size_t size)
{
    const char *text = mf_find_text(header, key, NULL);
    if (!text)
        return;
    size_t length = 0;
    for (; text[length] && length + 1 < size; length++)
        label[length] = (char)(text[length] >= ' ' && text[length] <= '~' ? text[length] : '?');
    label[length] = '\0';
}

double mf_interval_read(const mf_value *header)
{
    double interval = mf_find_real(header, "interval", MF_LONGEST_INTERVAL);
    return fmax(fmin(interval, MF_LONGEST_INTERVAL), MF_SHORTEST_INTERVAL);
}
