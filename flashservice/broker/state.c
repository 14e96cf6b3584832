#include "flashservice/broker/state.h"

enum { BEATS_PER_TIMEOUT = 4 };

bool mf_broker_tell(const mf_broker *broker, const mf_peer *peer, mf_message *message)
{
    mf_error unheard;
    bool sent = mf_message_send(broker->socket, peer, message, &unheard);
    mf_message_clear(message);
    return sent;
}

void mf_broker_refuse(const mf_broker *broker, const mf_peer *peer, int64_t id, const char *reason,
                      const mf_error *error)
{
    mf_message refusal = {0};
    mf_refusal_start(&refusal, id, reason, error);
    mf_broker_tell(broker, peer, &refusal);
}

void mf_broker_give_up(mf_broker *broker, mf_ticket *ticket, const char *reason,
                       const mf_error *error)
{
    mf_broker_refuse(broker, &ticket->client->peer, ticket->client_id, reason, error);
    mf_queue_remove(&broker->queue, ticket);
}

void mf_broker_refuse_if_unserved(mf_broker *broker, mf_ticket *ticket)
{
    const mf_value *request = ticket->request.header;
    if (ticket->holders[0] || broker->roster.count == 0 ||
        mf_roster_offer(&broker->roster, request).workers > 0)
        return;
    mf_message refusal = {0};
    mf_roster_refuse(&broker->roster, request, ticket->client_id, &refusal);
    mf_broker_tell(broker, &ticket->client->peer, &refusal);
    mf_queue_remove(&broker->queue, ticket);
}

void mf_broker_refuse_all_unserved(mf_broker *broker)
{
    for (mf_client *client = TAILQ_FIRST(&broker->queue.clients); client;
         client = TAILQ_NEXT(client, chain))
        for (mf_ticket *ticket = TAILQ_FIRST(&client->tickets), *next = NULL; ticket;
             ticket = next) {
            next = TAILQ_NEXT(ticket, chain);
            mf_broker_refuse_if_unserved(broker, ticket);
        }
}

double mf_broker_interval(const mf_broker *broker)
{
    return fmin(broker->timeout / BEATS_PER_TIMEOUT, MF_LONGEST_INTERVAL);
}
