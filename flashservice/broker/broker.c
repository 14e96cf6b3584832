#include "flashservice/broker/broker.h"

#include <stdio.h>

#include "flashservice/broker/dispatch.h"
#include "flashservice/broker/losses.h"
#include "flashservice/broker/status.h"
#include "protocol/base/clock.h"

static const double TICK_SECONDS = 0.02, WARNING_SECONDS = 10;

/* NULL, with the error, if the message cannot be routed or there is no room for its sender. */
static mf_client *hear_client(mf_broker *self, const mf_peer *peer, const mf_value *header,
                              mf_error *error)
{
    if (mf_find_integer(header, "id", -1) < 0 || !mf_roster_can_route(header)) {
        mf_error_set(error, MF_FAILED, "'id' must be a count, 'backend' text, and 'plugins' names");
        return NULL;
    }
    mf_client *client = mf_clients_hear(&self->queue.clients, peer, header, self->now);
    if (!client)
        mf_error_set(error, MF_LOST, "the pool has too many clients");
    return client;
}

static void turn_down(const mf_broker *self, const mf_peer *peer, const mf_message *request,
                      const mf_error *error)
{
    mf_broker_refuse(self, peer, mf_find_integer(request->header, "id", -1),
                     error->status == MF_LOST ? "busy" : "bad_request", error);
}

static void accept_request(mf_broker *self, const mf_peer *peer, mf_message *request)
{
    mf_error error;
    mf_client *client = hear_client(self, peer, request->header, &error);
    mf_ticket *ticket = client ? mf_queue_add(&self->queue, client, request, &error) : NULL;
    if (ticket)
        mf_broker_refuse_if_unserved(self, ticket);
    else
        turn_down(self, peer, request, &error);
}

static void put_pool(const mf_broker *self, const mf_value *request, mf_value *reply)
{
    mf_offer offer = mf_roster_offer(&self->roster, request);
    mf_value *pool = mf_put(reply, "pool", mf_value_new(MF_MAP));
    mf_put(pool, "workers", mf_value_integer(offer.workers));
    mf_put(pool, "threads", mf_value_integer(offer.threads));
}

static void reply_to_ping(mf_broker *self, const mf_peer *peer, const mf_message *ping)
{
    mf_error error;
    const mf_client *client = hear_client(self, peer, ping->header, &error);
    if (!client) {
        turn_down(self, peer, ping, &error);
        return;
    }
    mf_message pong = {0};
    mf_value *header = mf_message_start(&pong, "pong");
    mf_put(header, "id", mf_value_copy(mf_find(ping->header, "id")));
    mf_put(header, "interval", mf_value_real(mf_broker_interval(self)));
    put_pool(self, ping->header, header);
    mf_value *pending = mf_put(header, "pending", mf_value_new(MF_LIST));
    for (mf_ticket *ticket = TAILQ_FIRST(&client->tickets); ticket;
         ticket = TAILQ_NEXT(ticket, chain))
        mf_push(pending, mf_value_integer(ticket->client_id));
    mf_broker_tell(self, peer, &pong);
}

static void reply_to_status(mf_broker *self, const mf_peer *peer, const mf_message *request)
{
    mf_call_roll(self);
    mf_message status = {0};
    mf_value *header = mf_message_start(&status, "status");
    int64_t id = mf_find_integer(request->header, "id", -1);
    if (id >= 0)
        mf_put(header, "id", mf_value_integer(id));
    mf_broker_status_write(self, header);
    mf_broker_tell(self, peer, &status);
}

/* Frees the worker's slot that a reply is for. Returns the queued request, unless the reply is late
 * or repeated. */
static mf_ticket *settle(mf_broker *self, mf_member *member, const mf_message *reply)
{
    int64_t id = mf_find_integer(reply->header, "id", -1), slot = 0;
    while (slot < member->held && member->loans[slot].id != id)
        slot++;
    if (slot == member->held)
        return NULL;
    mf_loan loan = member->loans[slot];
    member->busy_since = self->now;
    if (mf_message_is(reply, "answer")) {
        mf_work_add(&member->work, loan.cells, self->now);
        member->seconds = fmin(mf_find_real(reply->header, "seconds", 0), self->now - loan.since);
        mf_client *client = mf_clients_find(&self->queue.clients, &loan.client);
        if (client && loan.cells > 0 && member->seconds > 1e-9)
            mf_dispatch_learn(client, member, member->seconds / (double)loan.cells);
    }
    return mf_queue_take_back(&self->queue, member, slot);
}

static void return_reply(mf_broker *self, mf_member *member, mf_message *reply)
{
    mf_ticket *ticket = settle(self, member, reply);
    if (!ticket)
        return;
    mf_client *client = ticket->client;
    if (mf_message_is(reply, "answer")) {
        mf_work_add(&self->work, ticket->cells, self->now);
        client->cells += ticket->cells;
    }
    mf_put(reply->header, "id", mf_value_integer(ticket->client_id));
    put_pool(self, ticket->request.header, reply->header);
    if (mf_broker_tell(self, &client->peer, reply))
        mf_queue_remove(&self->queue, ticket);
    else
        mf_queue_forget(&self->queue, client);
}

static void admit(mf_broker *self, const mf_peer *peer, const mf_message *join)
{
    mf_error error;
    if (!mf_roster_add(&self->roster, peer, join->header, self->now, &error)) {
        mf_broker_refuse(self, peer, -1, "bad_request", &error);
        return;
    }
    mf_message welcome = {0};
    mf_put(mf_message_start(&welcome, "welcome"), "interval",
           mf_value_real(mf_broker_interval(self)));
    mf_broker_tell(self, peer, &welcome);
    mf_broker_refuse_all_unserved(self);
}

static void hear_worker(mf_broker *self, mf_member *member, mf_message *message)
{
    member->heard = self->now;
    if (mf_message_is(message, "leave"))
        mf_dismiss(self, member, MF_WORKER_LEFT);
    else if (!mf_message_is(message, "join"))
        return_reply(self, member, message);
}

/* What a worker may still send after it was dropped, or the broker restarted. */
static bool is_late(const mf_message *message)
{
    static const char *const types[] = {"answer", "opened", "error", "leave", NULL};
    return mf_name_index(types, mf_find_text(message->header, "type", "")) >= 0;
}

static void handle(mf_broker *self, const mf_peer *peer, mf_message *message)
{
    mf_member *member = mf_roster_find(&self->roster, peer);
    if (member) {
        hear_worker(self, member, message);
    } else if (mf_message_is(message, "flash") || mf_message_is(message, "open")) {
        accept_request(self, peer, message);
    } else if (mf_message_is(message, "ping")) {
        reply_to_ping(self, peer, message);
    } else if (mf_message_is(message, "join")) {
        admit(self, peer, message);
    } else if (mf_message_is(message, "status")) {
        reply_to_status(self, peer, message);
    } else if (!is_late(message)) {
        mf_error error;
        mf_error_set(&error, MF_FAILED, "a broker takes no '%.32s' from a client",
                     mf_find_text(message->header, "type", ""));
        turn_down(self, peer, message, &error);
    }
}

static void handle_nonsense(mf_broker *self, const mf_peer *peer, const mf_error *fault)
{
    mf_error error;
    mf_error_set(&error, MF_FAILED, "the broker received %s", fault->text);
    mf_broker_refuse(self, peer, -1, "malformed", &error);
    if (mf_is_other_version(fault) && self->now - self->warned > WARNING_SECONDS) {
        fprintf(stderr, "mofette-broker: turned away a peer of %s\n", fault->text);
        self->warned = self->now;
    }
    mf_member *member = mf_roster_find(&self->roster, peer);
    if (!member)
        return;
    mf_error_set(&error, MF_FAILED, "a worker sent %s", fault->text);
    /* The oldest request is the one that it answered; the others go to other workers. */
    if (member->held > 0 && member->loans[0].ticket)
        mf_broker_give_up(self, member->loans[0].ticket, "bad_worker", &error);
    mf_dismiss(self, member, MF_WORKER_LEFT);
}

static void serve_next(mf_broker *self)
{
    mf_peer peer;
    mf_message message = {0};
    mf_error fault;
    mf_receipt receipt = mf_message_receive(self->socket, &peer, &message, 0, &fault);
    self->now = mf_now();
    if (receipt == MF_RECEIVED)
        handle(self, &peer, &message);
    else if (receipt == MF_MALFORMED)
        handle_nonsense(self, &peer, &fault);
    mf_message_clear(&message);
    if (self->now - self->watched >= TICK_SECONDS) {
        mf_watch_peers(self);
        mf_dispatch_overdue(self);
    }
    mf_dispatch(self);
}

void mf_broker_serve(const mf_service *service, double timeout)
{
    mf_broker self = {.socket = service->socket, .timeout = timeout, .warned = -INFINITY};
    self.started = self.watched = mf_now();
    mf_queue_start(&self.queue);
    while (mf_service_wait(service, self.queue.count ? TICK_SECONDS : mf_broker_interval(&self)))
        serve_next(&self);
    mf_queue_clear(&self.queue);
    mf_roster_clear(&self.roster);
}
