/* The clients that a broker knows, and how much of the pool each has had. */
#ifndef MF_CLIENTS_H
#define MF_CLIENTS_H

#include <sys/queue.h>

#include "flashservice/broker/meter.h"
#include "protocol/flash/messages.h"

typedef struct mf_client {
    TAILQ_ENTRY(mf_client) chain;
    TAILQ_HEAD(, mf_ticket) tickets; /* its queued requests, oldest first */
    mf_peer peer;
    char name[MF_PEER_NAME_SIZE], backend[MF_NAME_SIZE];
    size_t count, held, bytes; /* of its tickets */
    int64_t cells;             /* answered */
    double heard, probed;      /* times of its last message and probe */
    double cell_seconds;       /* a typical worker's time per cell; 0 until measured */
    mf_meter usage;            /* seconds of work handed out */
    bool blocked;              /* no worker can take its next request in this dispatch */
} mf_client;

typedef TAILQ_HEAD(mf_clients, mf_client) mf_clients;

mf_client *mf_clients_find(const mf_clients *clients, const mf_peer *peer);
/* Finds or adds the sender of a message. NULL if there are too many, and none is idle. */
mf_client *mf_clients_hear(mf_clients *clients, const mf_peer *peer, const mf_value *header,
                           double now);
/* It must have no tickets. */
void mf_clients_remove(mf_clients *clients, mf_client *client);

#endif
