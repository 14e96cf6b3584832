#include "flashservice/broker/broker.h"

#include "flashservice/broker/queue.h"
#include "protocol/flash/messages.h"

typedef struct {
    void *socket;
    mf_roster roster;
    mf_queue queue;
} broker;

/* What a client that has gone or does not read cannot take is dropped. */
static void send_and_clear(const broker *self, const mf_peer *peer, mf_message *message)
{
    mf_error unheard;
    mf_message_send(self->socket, peer, message, &unheard);
    mf_message_clear(message);
}

static void refuse(const broker *self, const mf_peer *peer, int64_t id, const char *reason,
                   const mf_error *error)
{
    mf_message refusal = {0};
    mf_refusal_start(&refusal, id, reason, error);
    send_and_clear(self, peer, &refusal);
}

static void refuse_if_unserved(broker *self, mf_ticket *ticket)
{
    const mf_value *request = ticket->request.header;
    if (self->roster.count == 0 || mf_roster_offer(&self->roster, request).workers > 0)
        return;
    mf_message refusal = {0};
    mf_roster_refuse(&self->roster, request, ticket->client_id, &refusal);
    send_and_clear(self, &ticket->client, &refusal);
    mf_queue_remove(&self->queue, ticket);
}

static void refuse_all_unserved(broker *self)
{
    for (mf_ticket *ticket = TAILQ_FIRST(&self->queue.tickets), *next = NULL; ticket;
         ticket = next) {
        next = TAILQ_NEXT(ticket, chain);
        refuse_if_unserved(self, ticket);
    }
}

/* Its requests wait again, in their old places; or they fail, if there is a `fault`. */
static void dismiss(broker *self, mf_member *member, const mf_error *fault)
{
    for (mf_ticket *ticket = TAILQ_FIRST(&self->queue.tickets), *next = NULL; ticket;
         ticket = next) {
        next = TAILQ_NEXT(ticket, chain);
        if (ticket->holder != member)
            continue;
        ticket->holder = NULL;
        if (fault) {
            refuse(self, &ticket->client, ticket->client_id, "bad_worker", fault);
            mf_queue_remove(&self->queue, ticket);
        }
    }
    mf_roster_remove(&self->roster, member);
}

/* Returns a worker that could not be reached, or NULL when nothing more can be handed out. */
static mf_member *hand_out(broker *self)
{
    bool room = mf_roster_has_room(&self->roster);
    for (mf_ticket *ticket = TAILQ_FIRST(&self->queue.tickets); ticket && room;
         ticket = TAILQ_NEXT(ticket, chain)) {
        mf_member *member =
            ticket->holder ? NULL : mf_roster_offer(&self->roster, ticket->request.header).idlest;
        if (!member)
            continue;
        mf_error unreachable;
        if (!mf_message_send(self->socket, &member->peer, &ticket->request, &unreachable))
            return member;
        ticket->holder = member;
        member->held++;
        room = mf_roster_has_room(&self->roster);
    }
    return NULL;
}

static void dispatch(broker *self)
{
    for (mf_member *gone = hand_out(self); gone; gone = hand_out(self)) {
        dismiss(self, gone, NULL);
        refuse_all_unserved(self);
    }
}

static void accept_request(broker *self, const mf_peer *client, mf_message *request)
{
    int64_t id = mf_find_integer(request->header, "id", -1);
    mf_error error = {MF_FAILED, "'id' must be a count, 'backend' text, and 'plugins' names"};
    mf_ticket *ticket = id >= 0 && mf_roster_can_route(request->header)
                            ? mf_queue_add(&self->queue, client, request, &error)
                            : NULL;
    if (ticket)
        refuse_if_unserved(self, ticket);
    else
        refuse(self, client, id, error.status == MF_LOST ? "busy" : "bad_request", &error);
}

static void return_reply(broker *self, const mf_member *member, mf_message *reply)
{
    mf_ticket *ticket =
        mf_queue_find(&self->queue, member, mf_find_integer(reply->header, "id", -1));
    if (!ticket)
        return;
    mf_offer offer = mf_roster_offer(&self->roster, ticket->request.header);
    mf_put(reply->header, "id", mf_value_integer(ticket->client_id));
    mf_value *pool = mf_put(reply->header, "pool", mf_value_new(MF_MAP));
    mf_put(pool, "workers", mf_value_integer(offer.workers));
    mf_put(pool, "threads", mf_value_integer(offer.threads));
    send_and_clear(self, &ticket->client, reply);
    mf_queue_remove(&self->queue, ticket);
}

static void change_roster(broker *self, const mf_peer *peer, mf_member *member,
                          const mf_message *message)
{
    if (member)
        dismiss(self, member, NULL);
    mf_error error;
    if (mf_message_is(message, "join") &&
        !mf_roster_add(&self->roster, peer, message->header, &error))
        refuse(self, peer, -1, "bad_request", &error);
    refuse_all_unserved(self);
}

static void handle(broker *self, const mf_peer *peer, mf_message *message)
{
    mf_member *member = mf_roster_find(&self->roster, peer);
    if (mf_message_is(message, "join") || mf_message_is(message, "leave")) {
        change_roster(self, peer, member, message);
    } else if (member) {
        return_reply(self, member, message);
    } else if (mf_message_is(message, "open") || mf_message_is(message, "flash")) {
        accept_request(self, peer, message);
    } else if (!mf_message_is(message, "error")) {
        mf_error error;
        mf_error_set(&error, MF_FAILED, "a broker takes no '%.32s' from a client",
                     mf_find_text(message->header, "type", ""));
        refuse(self, peer, mf_find_integer(message->header, "id", -1), "bad_request", &error);
    }
}

static void handle_nonsense(broker *self, const mf_peer *peer, const mf_error *fault)
{
    mf_error error;
    mf_error_set(&error, MF_FAILED, "the broker received %s", fault->text);
    refuse(self, peer, -1, "malformed", &error);
    mf_member *member = mf_roster_find(&self->roster, peer);
    if (member) {
        mf_error_set(&error, MF_FAILED, "a worker sent %s", fault->text);
        dismiss(self, member, &error);
        refuse_all_unserved(self);
    }
}

void mf_broker_serve(const mf_service *service)
{
    broker self = {.socket = service->socket};
    mf_queue_start(&self.queue);
    while (mf_service_wait(service)) {
        mf_peer peer;
        mf_message message = {0};
        mf_error fault;
        mf_receipt receipt = mf_message_receive(self.socket, &peer, &message, 0, &fault);
        if (receipt == MF_RECEIVED)
            handle(&self, &peer, &message);
        else if (receipt == MF_MALFORMED)
            handle_nonsense(&self, &peer, &fault);
        mf_message_clear(&message);
        dispatch(&self);
    }
    mf_queue_clear(&self.queue);
    mf_roster_clear(&self.roster);
}
