/* The workers that a broker knows, and what they offer. */
#ifndef MF_ROSTER_H
#define MF_ROSTER_H

#include "flashservice/broker/meter.h"
#include "protocol/flash/messages.h"

/* A request in one of a worker's slots. */
typedef struct {
    struct mf_ticket *ticket; /* NULL once its reply is no longer wanted */
    int64_t id, cells;
    mf_peer client;
    double since;
} mf_loan;

typedef struct {
    mf_peer peer;
    char name[MF_PEER_NAME_SIZE];
    mf_value *backends, *plugins; /* lists of names */
    mf_value *plugin_faults;      /* why it lacks others, by name */
    bool has_default;
    int64_t threads;
    int64_t slots, held;  /* requests that it may hold, and holds */
    mf_loan *loans;       /* `held` of them, oldest first */
    double heard, probed; /* times of its last message and probe */
    double busy_since;    /* when it began the request in hand, or fell idle */
    double seconds;       /* the duration of its last batch */
    double slowness;      /* its time for a cell over a typical worker's; 0 until measured */
    mf_work work;
} mf_member;

/* Zeroed is empty. Members stay where they are until they are removed. */
typedef struct {
    mf_member **members;
    size_t count, capacity;
} mf_roster;

/* Those who can serve a request. */
typedef struct {
    int64_t workers, threads;
} mf_offer;

/* Checks the header of a "join". */
bool mf_roster_add(mf_roster *roster, const mf_peer *peer, const mf_value *join, double now,
                   mf_error *error);
void mf_roster_remove(mf_roster *roster, mf_member *member);
void mf_roster_clear(mf_roster *roster);

mf_member *mf_roster_find(const mf_roster *roster, const mf_peer *peer);
bool mf_roster_has_room(const mf_roster *roster);
/* Whether a request's `backend` and `plugins` are absent or of the right form, as the following
 * need. */
bool mf_roster_can_route(const mf_value *request);
bool mf_member_serves(const mf_member *member, const mf_value *request);
mf_offer mf_roster_offer(const mf_roster *roster, const mf_value *request);
/* Makes an empty message into the refusal of a request that no worker can serve. */
void mf_roster_refuse(const mf_roster *roster, const mf_value *request, int64_t id,
                      mf_message *refusal);

#endif
