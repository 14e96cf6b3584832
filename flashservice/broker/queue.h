/* The requests that a broker has accepted and not yet answered, and who holds them. */
#ifndef MF_QUEUE_H
#define MF_QUEUE_H

#include "flashservice/broker/clients.h"
#include "flashservice/broker/roster.h"

typedef struct mf_ticket {
    TAILQ_ENTRY(mf_ticket) chain;
    mf_client *client;
    int64_t client_id;
    int64_t id;            /* as workers see it: unique among all clients, and across restarts */
    mf_member *holders[2]; /* none while it waits; a second if the first is overdue */
    mf_message request;    /* kept until the reply, for another worker should the holder leave */
    size_t bytes;
    int64_t cells;
    double handed; /* when it was last dispatched; 0 if never */
    int losses;    /* workers that were lost while they held it */
    int deaths;    /* those of them that died holding nothing else */
} mf_ticket;

/* Must not be moved or copied. */
typedef struct {
    mf_clients clients;
    size_t count, held, bytes;
    int64_t last_id;
} mf_queue;

void mf_queue_start(mf_queue *queue);
void mf_queue_clear(mf_queue *queue);

/* Takes over the contents of `request`. Fails with MF_LOST if the queue is full for now, and with
 * MF_FAILED if the request is too large ever to be passed on. */
mf_ticket *mf_queue_add(mf_queue *queue, mf_client *client, mf_message *request, mf_error *error);
/* Its holders' slots stay taken until they reply. */
void mf_queue_remove(mf_queue *queue, mf_ticket *ticket);
/* Removes a client with all its tickets. */
void mf_queue_forget(mf_queue *queue, mf_client *client);

/* The member must have a free slot, and the ticket room for a holder. */
void mf_queue_lend(mf_queue *queue, mf_ticket *ticket, mf_member *member, double now);
/* Frees one of the member's slots. Returns its ticket, or NULL if that has been removed. */
mf_ticket *mf_queue_take_back(mf_queue *queue, mf_member *member, int64_t slot);

#endif
