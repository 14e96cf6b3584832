/* The requests that a broker has accepted and not yet answered, oldest first. */
#ifndef MF_QUEUE_H
#define MF_QUEUE_H

#include <sys/queue.h>

#include "flashservice/broker/roster.h"

typedef struct mf_ticket {
    TAILQ_ENTRY(mf_ticket) chain;
    mf_peer client;
    int64_t client_id;
    int64_t id;         /* as workers see it: unique among all clients */
    mf_member *holder;  /* NULL while it waits */
    mf_message request; /* kept until the reply, for another worker should the holder leave */
    size_t bytes;
} mf_ticket;

/* Do not move one. */
typedef struct {
    TAILQ_HEAD(, mf_ticket) tickets;
    size_t count, bytes;
    int64_t last_id;
} mf_queue;

void mf_queue_start(mf_queue *queue);
void mf_queue_clear(mf_queue *queue);

/* Takes over the contents of `request`. Fails with MF_LOST if the queue is full for now, and with
 * MF_FAILED if the request is too large ever to be passed on. */
mf_ticket *mf_queue_add(mf_queue *queue, const mf_peer *client, mf_message *request,
                        mf_error *error);
void mf_queue_remove(mf_queue *queue, mf_ticket *ticket);
/* NULL unless `holder` holds a request of that id. */
mf_ticket *mf_queue_find(const mf_queue *queue, const mf_member *holder, int64_t id);

#endif
