/* The workers that a broker knows, and what they offer. A NULL backend is the default one. */
#ifndef MF_ROSTER_H
#define MF_ROSTER_H

#include "protocol/wire/message.h"

typedef struct {
    mf_peer peer;
    mf_value *backends; /* a list of names */
    bool has_default;
    int64_t threads;
    int64_t slots, held; /* requests that it may hold, and holds */
} mf_member;

/* Zeroed is empty. Members stay where they are until they are removed. */
typedef struct {
    mf_member **members;
    size_t count, capacity;
} mf_roster;

/* Those who serve a backend. */
typedef struct {
    int64_t workers, threads;
    mf_member *idlest; /* NULL if none has a free slot */
} mf_offer;

/* Checks the header of a "join". */
bool mf_roster_add(mf_roster *roster, const mf_peer *peer, const mf_value *join, mf_error *error);
void mf_roster_remove(mf_roster *roster, mf_member *member);
void mf_roster_clear(mf_roster *roster);

mf_member *mf_roster_find(const mf_roster *roster, const mf_peer *peer);
bool mf_roster_has_room(const mf_roster *roster);
mf_offer mf_roster_offer(const mf_roster *roster, const char *backend);
/* Every backend's name, once, as a list that the caller frees. */
mf_value *mf_roster_backends(const mf_roster *roster);

#endif
