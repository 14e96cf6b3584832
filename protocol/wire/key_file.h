/* CURVE keys on disk: lines of a label, a key in Z85 and an optional remark (docs/security.md).
 * No message quotes a file's contents, since they may be secret. */
#ifndef MF_KEY_FILE_H
#define MF_KEY_FILE_H

#include <stdint.h>

#include "protocol/base/error.h"

enum { MF_KEY_BYTES = 32, MF_KEY_TEXT_SIZE = 41 };

typedef struct {
    uint8_t bytes[MF_KEY_BYTES];
} mf_key;

typedef struct {
    mf_key secret, public;
} mf_key_pair;

/* Makes a pair and writes both files, or neither. It replaces no file. */
bool mf_key_pair_create(const char *secret_path, const char *public_path, const char *remark,
                        mf_error *error);
/* Refuses a file that is open to anyone but its owner. Wipe the pair after use. */
bool mf_key_pair_read(const char *path, mf_key_pair *pair, mf_error *error);
void mf_key_pair_wipe(mf_key_pair *pair);

bool mf_public_key_read(const char *path, mf_key *key, mf_error *error);
/* Looks for `key` in a file, or in a folder's .pub files. Returns false, with the first fault, if
 * any part cannot be read; `*listed` still tells whether the key is in the rest. */
bool mf_allow_list_search(const char *path, const mf_key *key, bool *listed, mf_error *error);

/* Returns `text`. */
const char *mf_key_text(const mf_key *key, char text[MF_KEY_TEXT_SIZE]);

#endif
