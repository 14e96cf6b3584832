#include "flashservice/broker/dispatch.h"

#include "flashservice/broker/losses.h"

static const double REQUEST_SECONDS = 1e-4; /* what even an empty request costs */
static const double LEARNING_RATE = 0.3;
/* Cells differ in cost, so a worker counts as slow only beyond this factor. */
static const double SLOW = 2;
/* An idle worker's slowness is forgotten after this many times its last batch. */
static const double RETRIAL_BATCHES = 20;
static const double OVERDUE_FACTOR = 3, OVERDUE_MARGIN_SECONDS = 0.05;

void mf_dispatch_learn(mf_client *client, mf_member *member, double cell_seconds)
{
    if (client->cell_seconds == 0)
        client->cell_seconds = cell_seconds;
    double ratio = cell_seconds / client->cell_seconds;
    client->cell_seconds *= pow(ratio, LEARNING_RATE);
    member->slowness = member->slowness > 0
                           ? member->slowness * pow(ratio / member->slowness, LEARNING_RATE)
                           : ratio;
}

static double slowness(const mf_member *member, double now)
{
    bool stale = member->held == 0 && now - member->busy_since > RETRIAL_BATCHES * member->seconds;
    return member->slowness > 0 && !stale ? member->slowness : 1;
}

static double expected_seconds(const mf_ticket *ticket)
{
    return REQUEST_SECONDS + (double)ticket->cells * ticket->client->cell_seconds;
}

/* A request whose worker was lost is next run alone, so that a second loss can be attributed to
 * it. */
static bool has_room(const mf_member *member)
{
    if (member->held == 0 || member->held == member->slots)
        return member->held == 0;
    const mf_ticket *last = member->loans[member->held - 1].ticket;
    return !last || last->losses == 0;
}

/* The worker with room that would finish first; or NULL, also if that one is so slow that the
 * others would finish all of the client's requests sooner. Times are in typical batches. */
static mf_member *choose_worker(const mf_broker *broker, const mf_ticket *ticket)
{
    mf_member *best = NULL;
    double finish = INFINITY, fastest = INFINITY, speed = 0;
    for (size_t i = 0; i < broker->roster.count; i++) {
        mf_member *member = broker->roster.members[i];
        if (member == ticket->holders[0] || !mf_member_serves(member, ticket->request.header))
            continue;
        double own = slowness(member, broker->now);
        double done = (double)(member->held + 1) * (own > SLOW || own < 1 / SLOW ? own : 1);
        fastest = fmin(fastest, own);
        speed += 1 / own;
        if (has_room(member) && done < finish) {
            best = member;
            finish = done;
        }
    }
    bool holds_up = best && slowness(best, broker->now) > SLOW * fastest &&
                    finish > (double)ticket->client->count / speed + fastest;
    return holds_up ? NULL : best;
}

/* If the send fails the worker is dropped, which may remove any queued request. */
static bool hand_over(mf_broker *broker, mf_ticket *ticket, mf_member *member)
{
    mf_error unreachable;
    if (!mf_message_send(broker->socket, &member->peer, &ticket->request, &unreachable)) {
        mf_dismiss(broker, member, MF_WORKER_DIED);
        return false;
    }
    broker->resent += ticket->handed > 0;
    mf_meter_add(&ticket->client->usage, expected_seconds(ticket), broker->now);
    mf_queue_lend(&broker->queue, ticket, member, broker->now);
    return true;
}

/* Of those with a waiting request, the one that has lately had the least of the workers' time. */
static mf_client *choose_client(const mf_broker *broker)
{
    mf_client *best = NULL;
    for (mf_client *client = TAILQ_FIRST(&broker->queue.clients); client;
         client = TAILQ_NEXT(client, chain))
        if (client->held < client->count && !client->blocked &&
            (!best ||
             mf_meter_read(&client->usage, broker->now) < mf_meter_read(&best->usage, broker->now)))
            best = client;
    return best;
}

void mf_dispatch(mf_broker *broker)
{
    for (mf_client *client = TAILQ_FIRST(&broker->queue.clients); client;
         client = TAILQ_NEXT(client, chain))
        client->blocked = false;
    for (mf_client *client = choose_client(broker); client && mf_roster_has_room(&broker->roster);
         client = choose_client(broker)) {
        mf_ticket *ticket = TAILQ_FIRST(&client->tickets);
        while (ticket->holders[0])
            ticket = TAILQ_NEXT(ticket, chain);
        mf_member *member = choose_worker(broker, ticket);
        if (member)
            hand_over(broker, ticket, member);
        else
            client->blocked = true;
    }
}

static bool is_overdue(const mf_ticket *ticket, double now)
{
    return ticket->holders[0] && !ticket->holders[1] && ticket->losses == 0 && ticket->cells > 0 &&
           ticket->client->cell_seconds > 0 &&
           now - ticket->handed >
               OVERDUE_FACTOR * expected_seconds(ticket) + OVERDUE_MARGIN_SECONDS;
}

void mf_dispatch_overdue(mf_broker *broker)
{
    for (mf_client *client = TAILQ_FIRST(&broker->queue.clients); client;
         client = TAILQ_NEXT(client, chain))
        for (mf_ticket *ticket = TAILQ_FIRST(&client->tickets);
             ticket && client->held == client->count; ticket = TAILQ_NEXT(ticket, chain)) {
            if (!is_overdue(ticket, broker->now))
                continue;
            mf_member *member = choose_worker(broker, ticket);
            if (!member || member->held > 0 || !hand_over(broker, ticket, member))
                break;
        }
}
