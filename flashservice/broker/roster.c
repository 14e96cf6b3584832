#include "flashservice/broker/roster.h"

#include <string.h>

#include "protocol/base/memory.h"
#include "protocol/flash/messages.h"
#include "protocol/settings/settings.h"

enum { MAX_WORKERS = 4096, MAX_BACKENDS = 64, MAX_SLOTS = 64, DEFAULT_SLOTS = 2 };

static bool are_backend_names(const mf_value *list)
{
    if (!list || list->count < 1 || list->count > MAX_BACKENDS)
        return false;
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i]->kind != MF_TEXT || !mf_is_name(list->items[i]->text))
            return false;
    return true;
}

static bool read_count(const mf_value *join, const char *key, int high, int64_t *count,
                       mf_error *error)
{
    if (mf_find(join, key))
        *count = mf_find_integer(join, key, 0);
    return (*count >= 1 && *count <= high) ||
           mf_fail(error, MF_FAILED, "'%s' must be from 1 to %d", key, high);
}

bool mf_roster_add(mf_roster *roster, const mf_peer *peer, const mf_value *join, mf_error *error)
{
    mf_member joined = {.peer = *peer,
                        .has_default = mf_find_flag(join, "default", false),
                        .threads = 1,
                        .slots = DEFAULT_SLOTS};
    const mf_value *backends = mf_find_kind(join, "backends", MF_LIST);
    if (!are_backend_names(backends))
        return mf_fail(error, MF_FAILED, "'backends' must list 1 to %d names", MAX_BACKENDS);
    if (!read_count(join, "threads", MF_MAX_THREADS, &joined.threads, error) ||
        !read_count(join, "slots", MAX_SLOTS, &joined.slots, error))
        return false;
    if (roster->count == MAX_WORKERS)
        return mf_fail(error, MF_FAILED, "the pool is full, with %d workers", MAX_WORKERS);
    joined.backends = mf_value_copy(backends);
    roster->members =
        mf_grow(roster->members, &roster->capacity, roster->count + 1, sizeof(mf_member *));
    roster->members[roster->count++] = memcpy(mf_alloc(1, sizeof joined), &joined, sizeof joined);
    return true;
}

static void free_member(mf_member *member)
{
    mf_value_free(member->backends);
    free(member);
}

void mf_roster_remove(mf_roster *roster, mf_member *member)
{
    size_t place = 0;
    while (roster->members[place] != member)
        place++;
    roster->members[place] = roster->members[--roster->count];
    free_member(member);
}

void mf_roster_clear(mf_roster *roster)
{
    for (size_t i = 0; i < roster->count; i++)
        free_member(roster->members[i]);
    free(roster->members);
    *roster = (mf_roster){0};
}

mf_member *mf_roster_find(const mf_roster *roster, const mf_peer *peer)
{
    for (size_t i = 0; i < roster->count; i++) {
        const mf_peer *known = &roster->members[i]->peer;
        if (known->size == peer->size && memcmp(known->bytes, peer->bytes, peer->size) == 0)
            return roster->members[i];
    }
    return NULL;
}

bool mf_roster_has_room(const mf_roster *roster)
{
    for (size_t i = 0; i < roster->count; i++)
        if (roster->members[i]->held < roster->members[i]->slots)
            return true;
    return false;
}

static bool lists(const mf_value *names, const char *name)
{
    for (size_t i = 0; i < names->count; i++)
        if (strcmp(names->items[i]->text, name) == 0)
            return true;
    return false;
}

mf_offer mf_roster_offer(const mf_roster *roster, const char *backend)
{
    mf_offer offer = {0};
    for (size_t i = 0; i < roster->count; i++) {
        mf_member *member = roster->members[i];
        if (backend ? !lists(member->backends, backend) : !member->has_default)
            continue;
        offer.workers++;
        offer.threads += member->threads;
        if (member->held < member->slots && (!offer.idlest || member->held < offer.idlest->held))
            offer.idlest = member;
    }
    return offer;
}

mf_value *mf_roster_backends(const mf_roster *roster)
{
    mf_value *names = mf_value_new(MF_LIST);
    for (size_t i = 0; i < roster->count; i++) {
        const mf_value *own = roster->members[i]->backends;
        for (size_t j = 0; j < own->count && names->count < MAX_BACKENDS; j++)
            if (!lists(names, own->items[j]->text))
                mf_push(names, mf_value_copy(own->items[j]));
    }
    return names;
}
