#include "flashservice/broker/losses.h"

#include <inttypes.h>

enum { MAX_DEATHS = 3, MAX_LOSSES = 10 };

/* Probes queue up unread at a busy worker, so their interval grows with its batch's age. */
static const double FIRST_PROBE_SECONDS = 0.05, PROBE_SHARE_OF_AGE = 0.125;
static const double ROLL_CALL_SECONDS = 1, IDLE_CLIENT_SECONDS = 600;

/* A worker's death is attributed only to a request that it held alone. With two, it may have
 * finished the first and died before the reply was sent. */
static void blame(mf_broker *broker, mf_ticket *ticket, const mf_member *member, bool died_alone)
{
    ticket->losses++;
    ticket->deaths += died_alone;
    if (ticket->deaths < MAX_DEATHS && ticket->losses < MAX_LOSSES)
        return;
    mf_error error = {.status = MF_FAILED, .text = "opening the fluid"};
    if (ticket->cells > 0)
        mf_error_set(&error, MF_FAILED, "a batch of %" PRId64 " cells", ticket->cells);
    mf_append(error.text, sizeof error.text,
              " was given up after %d workers were lost on it, the last of them %s; "
              "the backend probably crashes there",
              ticket->losses, member->name);
    mf_broker_give_up(broker, ticket, "poison", &error);
}

void mf_dismiss(mf_broker *broker, mf_member *member, mf_parting parting)
{
    bool died_alone = parting == MF_WORKER_DIED && member->held == 1;
    while (member->held > 0) {
        mf_ticket *ticket = mf_queue_take_back(&broker->queue, member, 0);
        if (ticket && parting != MF_WORKER_LEFT)
            blame(broker, ticket, member, died_alone);
    }
    mf_roster_remove(&broker->roster, member);
    mf_broker_refuse_all_unserved(broker);
}

/* A ROUTER reveals that a connection has closed only by refusing to send on it. */
static bool probe(const mf_broker *broker, const mf_peer *peer, double *probed)
{
    *probed = broker->now;
    mf_message message = {0};
    mf_message_start(&message, "probe");
    return mf_broker_tell(broker, peer, &message);
}

static bool is_due_a_probe(const mf_member *member, double now)
{
    double gap = fmax(FIRST_PROBE_SECONDS, PROBE_SHARE_OF_AGE * (now - member->busy_since));
    return member->held > 0 && now - fmax(member->probed, member->busy_since) > gap;
}

/* `pause` is for how long the broker itself was not listening. */
static void watch_workers(mf_broker *broker, double pause)
{
    for (size_t i = broker->roster.count; i-- > 0;) {
        mf_member *member = broker->roster.members[i];
        member->heard = fmin(member->heard + pause, broker->now);
        if (is_due_a_probe(member, broker->now) && !probe(broker, &member->peer, &member->probed))
            mf_dismiss(broker, member, MF_WORKER_DIED);
        else if (broker->now - member->heard > broker->timeout)
            mf_dismiss(broker, member, MF_WORKER_SILENT);
    }
}

static void watch_clients(mf_broker *broker, double pause)
{
    for (mf_client *client = TAILQ_FIRST(&broker->queue.clients), *next = NULL; client;
         client = next) {
        next = TAILQ_NEXT(client, chain);
        client->heard = fmin(client->heard + pause, broker->now);
        if (broker->now - client->heard > (client->count ? broker->timeout : IDLE_CLIENT_SECONDS))
            mf_queue_forget(&broker->queue, client);
    }
}

void mf_watch_peers(mf_broker *broker)
{
    double pause = fmax(broker->now - broker->watched - mf_broker_interval(broker), 0);
    broker->watched = broker->now;
    watch_workers(broker, pause);
    watch_clients(broker, pause);
}

void mf_call_roll(mf_broker *broker)
{
    for (size_t i = broker->roster.count; i-- > 0;) {
        mf_member *member = broker->roster.members[i];
        if (member->held == 0 && !probe(broker, &member->peer, &member->probed))
            mf_dismiss(broker, member, MF_WORKER_DIED);
    }
    for (mf_client *client = TAILQ_FIRST(&broker->queue.clients), *next = NULL; client;
         client = next) {
        next = TAILQ_NEXT(client, chain);
        if (broker->now - client->probed > ROLL_CALL_SECONDS &&
            !probe(broker, &client->peer, &client->probed))
            mf_queue_forget(&broker->queue, client);
    }
}
