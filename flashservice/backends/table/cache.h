/* A bounded map from keys to records, each of a fixed size, that threads share. It may forget any
 * entry. */
#ifndef MF_TABLE_CACHE_H
#define MF_TABLE_CACHE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct mf_cache mf_cache;

/* Lengths count items. The entries take at most `bytes`, unless that is too little for four. */
mf_cache *mf_cache_new(size_t key_length, size_t record_length, size_t bytes);
void mf_cache_free(mf_cache *cache); /* or NULL */

/* Both copy the record. */
bool mf_cache_get(mf_cache *cache, const int32_t *key, double *record);
void mf_cache_put(mf_cache *cache, const int32_t *key, const double *record);

#endif
