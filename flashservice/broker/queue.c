#include "flashservice/broker/queue.h"

#include "protocol/base/memory.h"
#include "protocol/wire/codec.h"
#include "protocol/wire/socket.h"

enum {
    MAX_REQUESTS = 16384,
    MAX_BYTES = 1 << 30,
    ID_BYTES = 8 /* by which a header may grow with its new id */
};

void mf_queue_start(mf_queue *queue)
{
    *queue = (mf_queue){0};
    TAILQ_INIT(&queue->tickets);
}

void mf_queue_clear(mf_queue *queue)
{
    for (mf_ticket *ticket = TAILQ_FIRST(&queue->tickets), *next = NULL; ticket; ticket = next) {
        next = TAILQ_NEXT(ticket, chain);
        mf_queue_remove(queue, ticket);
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

mf_ticket *mf_queue_add(mf_queue *queue, const mf_peer *client, mf_message *request,
                        mf_error *error)
{
    size_t bytes = 0;
    if (!weigh(request, &bytes, error))
        return NULL;
    if (queue->count == MAX_REQUESTS || queue->bytes + bytes > MAX_BYTES) {
        mf_error_set(error, MF_LOST, "the pool's queue is full");
        return NULL;
    }
    mf_ticket *ticket = mf_alloc(1, sizeof *ticket);
    ticket->client = *client;
    ticket->client_id = mf_find_integer(request->header, "id", -1);
    ticket->id = ++queue->last_id;
    ticket->bytes = bytes;
    mf_put(request->header, "id", mf_value_integer(ticket->id));
    mf_message_move(&ticket->request, request);
    TAILQ_INSERT_TAIL(&queue->tickets, ticket, chain);
    queue->count++;
    queue->bytes += bytes;
    return ticket;
}

void mf_queue_remove(mf_queue *queue, mf_ticket *ticket)
{
    TAILQ_REMOVE(&queue->tickets, ticket, chain);
    queue->count--;
    queue->bytes -= ticket->bytes;
    if (ticket->holder)
        ticket->holder->held--;
    mf_message_clear(&ticket->request);
    free(ticket);
}

mf_ticket *mf_queue_find(const mf_queue *queue, const mf_member *holder, int64_t id)
{
    mf_ticket *ticket = TAILQ_FIRST(&queue->tickets);
    while (ticket && ticket->id < id)
        ticket = TAILQ_NEXT(ticket, chain);
    return ticket && ticket->id == id && ticket->holder == holder ? ticket : NULL;
}
