/* The pool client's connection to the broker: it pairs replies with requests, and sends a request
 * again when a worker lacks the fluid or the broker lacks the request. docs/protocol.md, 5.3. */
#ifndef MF_LINK_H
#define MF_LINK_H

#include "protocol/flash/client.h"
#include "protocol/flash/messages.h"
#include "protocol/wire/caller.h"

enum { MF_MAX_FLIGHTS = 960 }; /* with the pings, within the 1000 that a socket queues */

/* A request in flight. The entry is free while its message is empty. */
typedef struct {
    mf_message message;
    int64_t id;
    int64_t sent_after;      /* the link's last id when it was last sent */
    const mf_flash_job *job; /* with `first` and `count`, for the caller to keep its place */
    size_t first, count;
} mf_flight;

/* A time in which no worker is known to serve the fluid. */
typedef struct {
    double seconds;
    char cause[1024]; /* empty while the broker has not spoken */
    bool announced;
} mf_outage;

typedef struct {
    void *socket;
    mf_caller caller;
    mf_pool_options options;
    char *endpoint;
    mf_value *fluid;
    char hash[MF_HASH_SIZE];
    size_t workers, threads; /* that serve this fluid, by the last reply; at least 1 */
    int64_t last_id;
    double interval, next_ping; /* s */
    mf_outage outage;
    double refused;          /* when "open" first found no worker with the backend; else 0 */
    bool served;             /* a reply has come */
    size_t n_flying, n_used; /* flights from `n_used` on are free */
    mf_flight flights[MF_MAX_FLIGHTS];
} mf_link;

/* `link` must be zeroed. Close it even if this fails. */
bool mf_link_open(mf_link *link, void *context, const mf_pool_options *options,
                  const mf_value *fluid, mf_error *error);
void mf_link_close(mf_link *link);

/* Starts a request about the fluid. Fewer than MF_MAX_FLIGHTS must be in flight. */
mf_flight *mf_link_start(mf_link *link, const char *type);
void mf_link_send(mf_link *link, mf_flight *flight);
/* Waits for the next reply of `type` and returns its request, whose message has been cleared. After
 * a refusal it returns NULL and leaves the refusal in `reply`. */
const mf_flight *mf_link_await(mf_link *link, const char *type, mf_message *reply, mf_error *error);
/* Gives up all requests; their replies will be dropped. */
void mf_link_abandon(mf_link *link);

#endif
