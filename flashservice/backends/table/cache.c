/* A set-associative cache with least-recently-used eviction. A lock is held only to copy a record,
 * and each lock guards some of the sets. */
#include "flashservice/backends/table/cache.h"

#include <omp.h>
#include <stdatomic.h>
#include <string.h>

#include "protocol/base/memory.h"

enum { WAYS = 4, LOCKS = 256, CACHE_LINE = 64 };

typedef struct {
    _Alignas(CACHE_LINE) omp_lock_t lock;
} guard;

typedef struct {
    uint32_t tag;  /* of the key's hash */
    uint32_t slot; /* from 1; 0 if the entry is empty */
} entry;

struct mf_cache {
    guard guards[LOCKS];
    size_t key_size, record_size, n_sets;
    entry (*sets)[WAYS];  /* each with the most recently used first */
    unsigned char *slots; /* keys with their records; handed out in order, to touch few pages */
    _Alignas(CACHE_LINE) atomic_uint slots_taken;
};

mf_cache *mf_cache_new(size_t key_length, size_t record_length, size_t bytes)
{
    mf_cache *cache = mf_alloc_aligned(1, sizeof *cache);
    *cache = (mf_cache){.key_size = key_length * sizeof(int32_t),
                        .record_size = record_length * sizeof(double)};
    size_t slots_size = WAYS * (cache->key_size + cache->record_size);
    size_t fitting = bytes / (sizeof(entry[WAYS]) + slots_size);
    cache->n_sets = fitting > 0 ? fitting : 1;
    cache->sets = mf_alloc(cache->n_sets, sizeof(entry[WAYS]));
    cache->slots = mf_alloc_aligned(cache->n_sets, slots_size);
    for (size_t i = 0; i < LOCKS; i++)
        omp_init_lock(&cache->guards[i].lock);
    return cache;
}

void mf_cache_free(mf_cache *cache)
{
    if (!cache)
        return;
    for (size_t i = 0; i < LOCKS; i++)
        omp_destroy_lock(&cache->guards[i].lock);
    free(cache->sets);
    free(cache->slots);
    free(cache);
}

static uint64_t hash_of(const mf_cache *cache, const int32_t *key)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < cache->key_size / sizeof *key; i++) {
        hash = (hash + (uint32_t)key[i]) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    return hash;
}

static unsigned char *slot_of(const mf_cache *cache, entry at)
{
    return cache->slots + (at.slot - 1) * (cache->key_size + cache->record_size);
}

/* WAYS if the key is not there. */
static size_t find_way(const mf_cache *cache, const entry *set, uint32_t tag, const int32_t *key)
{
    size_t way = 0;
    while (way < WAYS && !(set[way].slot && set[way].tag == tag &&
                           memcmp(slot_of(cache, set[way]), key, cache->key_size) == 0))
        way++;
    return way;
}

static void move_to_front(entry *set, size_t way)
{
    entry moved = set[way];
    for (; way > 0; way--)
        set[way] = set[way - 1];
    set[0] = moved;
}

bool mf_cache_get(mf_cache *cache, const int32_t *key, double *record)
{
    uint64_t hash = hash_of(cache, key);
    size_t index = hash % cache->n_sets;
    entry *set = cache->sets[index];
    omp_lock_t *lock = &cache->guards[index % LOCKS].lock;
    omp_set_lock(lock);
    size_t way = find_way(cache, set, (uint32_t)(hash >> 32), key);
    if (way < WAYS) {
        move_to_front(set, way);
        memcpy(record, slot_of(cache, set[0]) + cache->key_size, cache->record_size);
    }
    omp_unset_lock(lock);
    return way < WAYS;
}

void mf_cache_put(mf_cache *cache, const int32_t *key, const double *record)
{
    uint64_t hash = hash_of(cache, key);
    size_t index = hash % cache->n_sets;
    uint32_t tag = (uint32_t)(hash >> 32);
    entry *set = cache->sets[index];
    omp_lock_t *lock = &cache->guards[index % LOCKS].lock;
    omp_set_lock(lock);
    if (find_way(cache, set, tag, key) == WAYS) { /* another thread may have been quicker */
        move_to_front(set, WAYS - 1);
        if (!set[0].slot)
            set[0].slot = atomic_fetch_add(&cache->slots_taken, 1) + 1;
        set[0].tag = tag;
        memcpy(slot_of(cache, set[0]), key, cache->key_size);
        memcpy(slot_of(cache, set[0]) + cache->key_size, record, cache->record_size);
    }
    omp_unset_lock(lock);
}
