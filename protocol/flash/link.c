#include "protocol/flash/link.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/base/clock.h"
#include "protocol/flash/plugins.h"
#include "protocol/wire/socket.h"

static const double GLANCE_SECONDS = 0.1;
static const double RETRY_SECONDS = 0.2; /* after a temporary refusal */
static const double NOTICE_SECONDS = 2;  /* of an outage, before the user is told */
static const double GRACE_SECONDS = 3;   /* for a standing pool to gain the backend at the start */

bool mf_link_open(mf_link *link, void *context, const mf_pool_options *options,
                  const mf_value *fluid, mf_error *error)
{
    link->options = *options;
    link->options.endpoint = link->endpoint = mf_copy_text(options->endpoint);
    link->fluid = mf_value_copy(fluid);
    mf_fluid_hash(fluid, link->hash);
    link->workers = link->threads = 1;
    link->interval = RETRY_SECONDS;
    link->socket = mf_caller_connect(&link->caller, context, link->endpoint, &options->keys, error);
    return link->socket != NULL;
}

void mf_link_close(mf_link *link)
{
    mf_link_abandon(link);
    mf_caller_close(&link->caller);
    if (link->socket)
        mf_socket_drop(link->socket);
    mf_value_free(link->fluid);
    free(link->endpoint);
}

void mf_link_abandon(mf_link *link)
{
    for (size_t i = 0; i < link->n_used; i++)
        mf_message_clear(&link->flights[i].message);
    link->n_flying = link->n_used = 0;
}

/* Starts a message with a new id and the keys that the broker routes by. */
static mf_value *start_message(mf_link *link, mf_message *message, const char *type)
{
    mf_value *header = mf_message_start(message, type);
    mf_put(header, "id", mf_value_integer(++link->last_id));
    const char *backend = mf_find_text(link->fluid, "backend", NULL);
    if (backend)
        mf_put(header, "backend", mf_value_text(backend));
    mf_value *libraries[MF_MAX_PLUGINS];
    size_t count = mf_fluid_libraries(link->fluid, libraries);
    mf_value *plugins = count ? mf_put(header, "plugins", mf_value_new(MF_LIST)) : NULL;
    for (size_t i = 0; i < count; i++)
        mf_push(plugins, mf_value_text(mf_plugin_name(libraries[i]->text)));
    return header;
}

mf_flight *mf_link_start(mf_link *link, const char *type)
{
    mf_flight *flight = link->flights;
    while (flight->message.header)
        flight++;
    link->n_flying++;
    link->n_used += flight == link->flights + link->n_used;
    mf_put(start_message(link, &flight->message, type), "hash", mf_value_text(link->hash));
    flight->id = link->last_id;
    return flight;
}

/* A request that the socket cannot take now will be missing from the next pong, and is then sent
 * again. */
void mf_link_send(mf_link *link, mf_flight *flight)
{
    mf_error unsent;
    flight->sent_after = link->last_id;
    mf_message_send(link->socket, NULL, &flight->message, &unsent);
}

static void ping_if_due(mf_link *link, double now)
{
    if (now < link->next_ping)
        return;
    link->next_ping = now + fmin(link->interval, link->options.timeout / 4);
    mf_message ping = {0};
    mf_error unsent;
    mf_own_name_put(start_message(link, &ping, "ping"));
    mf_message_send(link->socket, NULL, &ping, &unsent);
    mf_message_clear(&ping);
}

/* Counts `seconds` more of waiting, and tells the user once what for. */
static bool endure(mf_link *link, double seconds, mf_error *error)
{
    mf_outage *outage = &link->outage;
    outage->seconds += seconds;
    bool lost = outage->seconds > link->options.timeout;
    if (!lost && (outage->announced || outage->seconds < NOTICE_SECONDS || link->refused > 0))
        return true;
    const char *backend = mf_find_text(link->fluid, "backend", NULL);
    const char *cause = *outage->cause ? outage->cause : "no broker answers there";
    char wanted[2 * MF_NAME_SIZE] = "the default backend";
    if (backend)
        snprintf(wanted, sizeof wanted, "the backend '%.64s'", backend);
    if (lost)
        return mf_fail(error, MF_LOST, "no worker has answered at %s for %g s, for %s: %s",
                       link->endpoint, link->options.timeout, wanted, cause);
    fprintf(stderr, "waiting up to %g s for a worker with %s at %s: %s\n", link->options.timeout,
            wanted, link->endpoint, cause);
    outage->announced = true;
    return true;
}

static bool receive(mf_link *link, mf_message *reply, mf_error *error)
{
    const mf_pool_options *options = &link->options;
    for (;;) {
        double start = mf_now();
        ping_if_due(link, start);
        double glance = fmin(GLANCE_SECONDS, link->next_ping - start);
        mf_error fault;
        mf_receipt receipt = mf_message_receive(link->socket, NULL, reply, glance, &fault);
        if (receipt == MF_MALFORMED)
            return mf_fail(error, MF_LOST, "the pool at %s sent %s", link->endpoint, fault.text);
        if (receipt == MF_NOTHING && !mf_caller_check(&link->caller, error))
            return false;
        if (receipt == MF_NOTHING && options->interrupted && options->interrupted(options->user))
            return mf_fail(error, MF_LOST, "interrupted while waiting for the pool");
        /* Time for which this process was itself stopped does not count. */
        double waited = fmin(mf_now() - start, 2 * GLANCE_SECONDS);
        if (receipt == MF_RECEIVED) {
            link->outage.seconds += waited;
            return true;
        }
        if (!endure(link, waited, error))
            return false;
    }
}

static mf_flight *find_flight(mf_link *link, int64_t id)
{
    for (size_t i = 0; i < link->n_used; i++)
        if (link->flights[i].id == id && link->flights[i].message.header)
            return &link->flights[i];
    return NULL;
}

static size_t read_size(const mf_value *pool, const char *key)
{
    return (size_t)fmin(fmax(mf_find_real(pool, key, 1), 1), 1e9);
}

static void note_workers(mf_link *link, const mf_value *pool)
{
    link->workers = read_size(pool, "workers");
    link->threads = read_size(pool, "threads");
    link->outage.seconds = link->refused = 0;
    link->outage.cause[0] = '\0';
}

static const mf_flight *land(mf_link *link, mf_flight *flight, const mf_message *reply)
{
    note_workers(link, mf_find(reply->header, "pool"));
    link->served = true;
    link->outage.announced = false;
    mf_message_clear(&flight->message);
    link->n_flying--;
    return flight;
}

static bool lists(const mf_value *ids, int64_t id)
{
    for (size_t i = 0; ids && i < ids->count; i++)
        if (ids->items[i]->integer == id)
            return true;
    return false;
}

/* Messages keep their order, so a request from before the ping that is neither answered nor
 * pending has been lost. */
static void take_pong(mf_link *link, const mf_value *pong)
{
    link->interval = mf_interval_read(pong);
    const mf_value *pool = mf_find(pong, "pool"), *pending = mf_find_kind(pong, "pending", MF_LIST);
    if (mf_find_integer(pool, "workers", 0) > 0)
        note_workers(link, pool);
    else if (pending && pending->count > 0)
        snprintf(link->outage.cause, sizeof link->outage.cause, "the pool has no workers");
    int64_t ping = mf_find_integer(pong, "id", -1);
    for (mf_flight *flight = link->flights; flight < link->flights + link->n_used; flight++)
        if (flight->message.header && flight->sent_after < ping && !lists(pending, flight->id))
            mf_link_send(link, flight);
}

/* At the start a lacking backend is most likely misspelt; later it means that a worker was lost. */
static bool may_gain_backend(mf_link *link)
{
    if (link->served)
        return true;
    if (link->refused == 0)
        link->refused = mf_now();
    return link->options.standing &&
           mf_now() - link->refused < fmin(GRACE_SECONDS, link->options.timeout / 2);
}

/* Has the request sent again, at once or after the next pong, if that can mend the refusal. */
static bool recover(mf_link *link, mf_flight *flight, const mf_message *reply, mf_error *error)
{
    if (!mf_message_is(reply, "error"))
        return mf_fail(error, MF_LOST, "the pool at %s sent an unexpected '%.32s'", link->endpoint,
                       mf_find_text(reply->header, "type", ""));
    const char *reason = mf_find_text(reply->header, "reason", "");
    mf_value *request = flight->message.header;
    if (strcmp(reason, "unknown_fluid") == 0 && !mf_find(request, "fluid")) {
        mf_put(request, "fluid", mf_value_copy(link->fluid));
        mf_link_send(link, flight);
        return true;
    }
    if (strcmp(reason, "busy") != 0 &&
        !(strcmp(reason, "no_backend") == 0 && may_gain_backend(link)))
        return mf_error_take(reply->header, error);
    mf_label_read(reply->header, "text", link->outage.cause, sizeof link->outage.cause);
    link->next_ping = fmin(link->next_ping, mf_now() + RETRY_SECONDS);
    return true;
}

const mf_flight *mf_link_await(mf_link *link, const char *type, mf_message *reply, mf_error *error)
{
    while (receive(link, reply, error)) {
        int64_t id = mf_find_integer(reply->header, "id", -1);
        if (id < 0 && mf_message_is(reply, "error")) {
            mf_error_set(error, MF_LOST, "the pool at %s says: %s", link->endpoint,
                         mf_find_text(reply->header, "text", "error"));
            break;
        }
        mf_flight *flight = find_flight(link, id);
        if (flight && mf_message_is(reply, type))
            return land(link, flight, reply);
        if (flight && !recover(link, flight, reply, error))
            break;
        if (!flight && mf_message_is(reply, "pong"))
            take_pong(link, reply->header);
    }
    if (error->status == MF_OK)
        error->status = MF_FAILED;
    return NULL;
}
