/* msgpack-c writes; the reader is our own, because the library's allocates for every announced
 * element before it has seen one. */
#include "protocol/wire/codec.h"

#include <msgpack.h>
#include <string.h>

#include "protocol/base/memory.h"

typedef struct {
    char *bytes;
    size_t size, capacity;
} sink;

static int write_bytes(void *user, const char *bytes, size_t size)
{
    sink *out = user;
    out->bytes = mf_grow(out->bytes, &out->capacity, out->size + size, 1);
    memcpy(out->bytes + out->size, bytes, size);
    out->size += size;
    return 0;
}

static void pack(msgpack_packer *packer, const mf_value *value)
{
    switch (value->kind) {
    case MF_NULL:
        msgpack_pack_nil(packer);
        break;
    case MF_FLAG:
        (value->flag ? msgpack_pack_true : msgpack_pack_false)(packer);
        break;
    case MF_INTEGER:
        msgpack_pack_int64(packer, value->integer);
        break;
    case MF_REAL:
        msgpack_pack_double(packer, value->real);
        break;
    case MF_TEXT:
        msgpack_pack_str_with_body(packer, value->text, strlen(value->text));
        break;
    case MF_LIST:
    case MF_MAP:
        (value->kind == MF_MAP ? msgpack_pack_map : msgpack_pack_array)(packer, value->count);
        for (size_t i = 0; i < value->count; i++) {
            const mf_value *item = value->items[i];
            if (value->kind == MF_MAP)
                msgpack_pack_str_with_body(packer, item->key, strlen(item->key));
            pack(packer, item);
        }
        break;
    }
}

void *mf_encode(const mf_value *value, size_t *size)
{
    sink out = {0};
    msgpack_packer packer;
    msgpack_packer_init(&packer, &out, write_bytes);
    pack(&packer, value);
    *size = out.size;
    return out.bytes;
}

typedef struct {
    const unsigned char *next;
    size_t left, nodes;
    const char *fault; /* the first; once it is set, reads give nothing */
} source;

static mf_value *refuse(source *in, const char *fault)
{
    if (!in->fault)
        in->fault = fault;
    in->left = 0;
    return mf_value_new(MF_NULL);
}

static uint64_t read_unsigned(source *in, size_t bytes)
{
    if (in->left < bytes) {
        mf_value_free(refuse(in, "it is cut short"));
        return 0;
    }
    uint64_t number = 0;
    for (in->left -= bytes; bytes > 0; bytes--)
        number = number << 8 | *in->next++;
    return number;
}

static mf_value *read_signed(source *in, size_t bytes)
{
    uint64_t sign = (uint64_t)1 << (8 * bytes - 1);
    return mf_value_integer((int64_t)((read_unsigned(in, bytes) ^ sign) - sign));
}

static mf_value *read_real(source *in, size_t bytes)
{
    uint64_t bits = read_unsigned(in, bytes);
    if (bytes == sizeof(double))
        return mf_value_real((union {
                                 uint64_t bits;
                                 double real;
                             }){bits}
                                 .real);
    return mf_value_real((union {
                             uint32_t bits;
                             float real;
                         }){(uint32_t)bits}
                             .real);
}

static mf_value *read_text(source *in, uint64_t length)
{
    if (length > in->left)
        return refuse(in, "it is cut short");
    if (memchr(in->next, 0, length))
        return refuse(in, "a text holds a zero byte");
    mf_value *value = mf_value_new(MF_TEXT);
    value->text = memcpy(mf_alloc(length + 1, 1), in->next, length);
    in->next += length;
    in->left -= length;
    return value;
}

static mf_value *read_value(source *in, int depth);

static mf_value *read_list(source *in, uint64_t count, int depth)
{
    mf_value *list = mf_value_new(MF_LIST);
    for (uint64_t i = 0; i < count && !in->fault; i++)
        mf_push(list, read_value(in, depth + 1));
    return list;
}

static mf_value *read_map(source *in, uint64_t count, int depth)
{
    if (count > MF_MAX_MAP_KEYS)
        return refuse(in, "a map has too many keys");
    mf_value *map = mf_value_new(MF_MAP);
    for (uint64_t i = 0; i < count && !in->fault; i++) {
        mf_value *key = read_value(in, depth + 1);
        if (key->kind != MF_TEXT || mf_find(map, key->text))
            mf_value_free(refuse(in, "a key is repeated or is not text"));
        else
            mf_put(map, key->text, read_value(in, depth + 1));
        mf_value_free(key);
    }
    return map;
}

/* The first bytes of MessagePack's formats; those of a family follow one another by size. */
enum {
    FIXMAP = 0x80,
    FIXARRAY = 0x90,
    FIXSTR = 0xa0,
    NIL = 0xc0,
    FALSE = 0xc2,
    TRUE = 0xc3,
    FLOAT32 = 0xca,
    UINT8 = 0xcc,
    INT8 = 0xd0,
    FIXEXT1 = 0xd4,
    STR8 = 0xd9,
    ARRAY16 = 0xdc,
    MAP16 = 0xde,
    NEGATIVE_FIXINT = 0xe0
};

static mf_value *read_sized(source *in, unsigned format, int depth)
{
    if (format >= MAP16)
        return read_map(in, read_unsigned(in, 2U << (format - MAP16)), depth);
    if (format >= ARRAY16)
        return read_list(in, read_unsigned(in, 2U << (format - ARRAY16)), depth);
    if (format >= STR8)
        return read_text(in, read_unsigned(in, 1U << (format - STR8)));
    if (format >= FIXEXT1 || format < FLOAT32)
        return refuse(in, "it holds a binary or extension type");
    if (format >= INT8)
        return read_signed(in, 1U << (format - INT8));
    if (format < UINT8)
        return read_real(in, 4U << (format - FLOAT32));
    uint64_t number = read_unsigned(in, 1U << (format - UINT8));
    return number > INT64_MAX ? refuse(in, "an integer is too large")
                              : mf_value_integer((int64_t)number);
}

static mf_value *read_value(source *in, int depth)
{
    if (depth > MF_MAX_DEPTH || ++in->nodes > MF_MAX_NODES)
        return refuse(in, "it is nested too deeply or has too many entries");
    unsigned format = (unsigned)read_unsigned(in, 1);
    if (format < FIXMAP || format >= NEGATIVE_FIXINT)
        return mf_value_integer(format < FIXMAP ? (int64_t)format : (int64_t)format - 256);
    if (format < FIXARRAY)
        return read_map(in, format - FIXMAP, depth);
    if (format < FIXSTR)
        return read_list(in, format - FIXARRAY, depth);
    if (format < NIL)
        return read_text(in, format - FIXSTR);
    if (format == NIL)
        return mf_value_new(MF_NULL);
    if (format == FALSE || format == TRUE)
        return mf_value_flag(format == TRUE);
    return read_sized(in, format, depth);
}

mf_value *mf_decode(const void *bytes, size_t size, mf_error *error)
{
    source in = {.next = bytes, .left = size};
    mf_value *value = read_value(&in, 0);
    if (!in.fault && in.left == 0)
        return value;
    mf_value_free(value);
    mf_error_set(error, MF_BAD_INPUT, "bad MessagePack: %s",
                 in.fault ? in.fault : "bytes follow its end");
    return NULL;
}
