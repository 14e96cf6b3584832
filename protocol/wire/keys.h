/* The options that secure a pool, as the user gave them. They hold paths and never a secret. */
#ifndef MF_KEYS_H
#define MF_KEYS_H

#include <stddef.h>

#include "protocol/base/error.h"
#include "protocol/settings/value.h"

/* The strings are borrowed, and NULL where not given. */
typedef struct {
    const char *key;      /* this program's secret key */
    const char *pool_key; /* for those who connect: the pool's public key */
    const char *allow;    /* for the broker: a file or a folder of public keys */
    bool insecure;        /* permits TCP beyond the loopback without the above */
} mf_keys;

enum { MF_KEY_WORDS = 7 };

/* Fill in MOFETTE_KEY and MOFETTE_POOL_KEY, unless the keys say `insecure`. A broker takes
 * MOFETTE_KEY only if it has an allow-list. */
mf_keys mf_keys_to_connect(mf_keys given);
mf_keys mf_keys_to_bind(mf_keys given);
/* Removes both variables, so that programs started from now on do not see them. */
void mf_keys_forget_defaults(void);

/* Whether the options fit each other and the endpoint. No file or socket is opened. */
bool mf_keys_suffice_to_connect(const mf_keys *keys, const char *endpoint, mf_error *error);
bool mf_keys_suffice_to_bind(const mf_keys *keys, const char *endpoint, mf_error *error);

/* Writes the keys as at most MF_KEY_WORDS words of a command line, and returns how many. */
size_t mf_keys_words(const mf_keys *keys, const char **words);

/* A connecting peer's keys, in a message's header, from which the strings are borrowed. */
void mf_keys_put(mf_value *header, const mf_keys *keys);
mf_keys mf_keys_find(const mf_value *header);

#endif
