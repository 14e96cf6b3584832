/* Trees to and from MessagePack. */
#ifndef MF_CODEC_H
#define MF_CODEC_H

#include "protocol/base/error.h"
#include "protocol/settings/value.h"

enum { MF_MAX_DEPTH = 24, MF_MAX_NODES = 1 << 19, MF_MAX_MAP_KEYS = 1024 };

/* The caller frees the `*size` bytes. */
void *mf_encode(const mf_value *value, size_t *size);

/* Safe on any bytes. Refuses (as MF_BAD_INPUT) truncation, trailing bytes, binary and extension
 * types, keys that are not text or are repeated, text with a zero byte, and trees over the limits
 * above. The caller frees the tree. */
mf_value *mf_decode(const void *bytes, size_t size, mf_error *error);

#endif
