#include "flashservice/broker/queue.h"

#include <string.h>
#include <time.h>

#include "protocol/base/memory.h"
#include "protocol/wire/codec.h"
#include "protocol/wire/socket.h"

enum {
    MAX_REQUESTS = 16384,
    MAX_BYTES = 1 << 30,
    MAX_CLIENT_REQUESTS = 1024,
    MAX_CLIENT_BYTES = 1 << 28,
    ID_BYTES = 8 /* by which a header may grow with its new id */
};

void mf_queue_start(mf_queue *queue)
{
    /* Ids count on from the date in nanoseconds, which no earlier broker can have reached. */
    struct timespec date;
    clock_gettime(CLOCK_REALTIME, &date);
    *queue = (mf_queue){.last_id = (int64_t)date.tv_sec * 1000000000 + date.tv_nsec};
    TAILQ_INIT(&queue->clients);
}

void mf_queue_clear(mf_queue *queue)
{
    for (mf_client *client = TAILQ_FIRST(&queue->clients), *next = NULL; client; client = next) {
        next = TAILQ_NEXT(client, chain);
        mf_queue_forget(queue, client);
    }
}

static size_t count_nodes(const mf_value *value)
{
    size_t nodes = 1;
    for (size_t i = 0; i < value->count; i++)
        nodes += count_nodes(value->items[i]);
    return nodes;
}

/* The memory that a request takes while it is kept. */
static bool weigh(mf_message *request, size_t *bytes, mf_error *error)
{
    size_t header = 0, frames = 0;
    free(mf_encode(request->header, &header));
    for (size_t i = 0; i < request->n_frames; i++)
        frames += zmq_msg_size(&request->frames[i]);
    *bytes = header + count_nodes(request->header) * sizeof(mf_value) + frames;
    return (header + ID_BYTES <= MF_MAX_HEADER_BYTES && frames <= MF_MAX_FRAME_BYTES) ||
           mf_fail(error, MF_FAILED, "the request is too large");
}

static bool has_room(const mf_queue *queue, const mf_client *client, size_t bytes)
{
    return queue->count < MAX_REQUESTS && queue->bytes + bytes <= MAX_BYTES &&
           client->count < MAX_CLIENT_REQUESTS && client->bytes + bytes <= MAX_CLIENT_BYTES;
}

mf_ticket *mf_queue_add(mf_queue *queue, mf_client *client, mf_message *request, mf_error *error)
{
    size_t bytes = 0;
    if (!weigh(request, &bytes, error))
        return NULL;
    if (!has_room(queue, client, bytes)) {
        mf_error_set(error, MF_LOST, "the pool's queue is full");
        return NULL;
    }
    int64_t cells = mf_find_integer(request->header, "count", 0);
    mf_ticket *ticket = mf_alloc(1, sizeof *ticket);
    ticket->client = client;
    ticket->client_id = mf_find_integer(request->header, "id", -1);
    ticket->id = ++queue->last_id;
    ticket->bytes = bytes;
    ticket->cells = cells > 0 && cells <= MF_MAX_BATCH_CELLS ? cells : 0;
    mf_put(request->header, "id", mf_value_integer(ticket->id));
    mf_message_move(&ticket->request, request);
    TAILQ_INSERT_TAIL(&client->tickets, ticket, chain);
    queue->count++;
    client->count++;
    queue->bytes += bytes;
    client->bytes += bytes;
    return ticket;
}

static void part(mf_queue *queue, mf_ticket *ticket, mf_member *holder)
{
    for (int64_t slot = 0; slot < holder->held; slot++)
        if (holder->loans[slot].ticket == ticket)
            holder->loans[slot].ticket = NULL;
    if (ticket->holders[0] == holder)
        ticket->holders[0] = ticket->holders[1];
    ticket->holders[1] = NULL;
    if (!ticket->holders[0]) {
        queue->held--;
        ticket->client->held--;
    }
}

void mf_queue_remove(mf_queue *queue, mf_ticket *ticket)
{
    while (ticket->holders[0])
        part(queue, ticket, ticket->holders[0]);
    mf_client *client = ticket->client;
    TAILQ_REMOVE(&client->tickets, ticket, chain);
    queue->count--;
    client->count--;
    queue->bytes -= ticket->bytes;
    client->bytes -= ticket->bytes;
    mf_message_clear(&ticket->request);
    free(ticket);
}

void mf_queue_forget(mf_queue *queue, mf_client *client)
{
    for (mf_ticket *ticket = TAILQ_FIRST(&client->tickets), *next = NULL; ticket; ticket = next) {
        next = TAILQ_NEXT(ticket, chain);
        mf_queue_remove(queue, ticket);
    }
    mf_clients_remove(&queue->clients, client);
}

void mf_queue_lend(mf_queue *queue, mf_ticket *ticket, mf_member *member, double now)
{
    if (!ticket->holders[0]) {
        queue->held++;
        ticket->client->held++;
    }
    ticket->holders[ticket->holders[0] ? 1 : 0] = member;
    ticket->handed = now;
    if (member->held == 0)
        member->busy_since = now;
    member->loans[member->held++] = (mf_loan){.ticket = ticket,
                                              .id = ticket->id,
                                              .cells = ticket->cells,
                                              .client = ticket->client->peer,
                                              .since = now};
}

mf_ticket *mf_queue_take_back(mf_queue *queue, mf_member *member, int64_t slot)
{
    mf_loan *loan = &member->loans[slot];
    mf_ticket *ticket = loan->ticket;
    if (ticket)
        part(queue, ticket, member);
    memmove(loan, loan + 1, (size_t)(--member->held - slot) * sizeof *loan);
    return ticket;
}
