#include "protocol/flash/link.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "protocol/base/clock.h"
#include "protocol/flash/plugins.h"
#include "protocol/wire/socket.h"

static const double GLANCE_SECONDS = 0.1;
static const struct timespec BUSY_PAUSE = {.tv_nsec = 10000000};

bool mf_link_open(mf_link *link, void *context, const mf_pool_options *options,
                  const mf_value *fluid, mf_error *error)
{
    link->options = *options;
    link->options.endpoint = link->endpoint = mf_copy_text(options->endpoint);
    link->fluid = mf_value_copy(fluid);
    mf_fluid_hash(fluid, link->hash);
    link->workers = link->threads = 1;
    link->socket = mf_socket_connect(context, link->endpoint, error);
    return link->socket != NULL;
}

void mf_link_close(mf_link *link)
{
    mf_link_abandon(link);
    if (link->socket)
        mf_socket_drop(link->socket);
    mf_value_free(link->fluid);
    free(link->endpoint);
}

void mf_link_abandon(mf_link *link)
{
    for (size_t i = 0; i < MF_MAX_FLIGHTS; i++)
        mf_message_clear(&link->flights[i].message);
    link->n_flying = 0;
}

mf_flight *mf_link_start(mf_link *link, const char *type)
{
    mf_flight *flight = link->flights;
    while (flight->message.header)
        flight++;
    link->n_flying++;
    flight->id = ++link->last_id;
    mf_value *header = mf_message_start(&flight->message, type);
    mf_put(header, "id", mf_value_integer(flight->id));
    mf_put(header, "hash", mf_value_text(link->hash));
    const char *backend = mf_find_text(link->fluid, "backend", NULL);
    if (backend)
        mf_put(header, "backend", mf_value_text(backend));
    mf_value *libraries[MF_MAX_PLUGINS];
    size_t count = mf_fluid_libraries(link->fluid, libraries);
    mf_value *plugins = count ? mf_put(header, "plugins", mf_value_new(MF_LIST)) : NULL;
    for (size_t i = 0; i < count; i++)
        mf_push(plugins, mf_value_text(mf_plugin_name(libraries[i]->text)));
    return flight;
}

bool mf_link_send(mf_link *link, mf_flight *flight, mf_error *error)
{
    return mf_message_send(link->socket, NULL, &flight->message, error);
}

static bool receive(mf_link *link, double deadline, mf_message *reply, mf_error *error)
{
    const mf_pool_options *options = &link->options;
    for (;;) {
        mf_error fault;
        mf_receipt receipt = mf_message_receive(link->socket, NULL, reply, GLANCE_SECONDS, &fault);
        if (receipt == MF_RECEIVED)
            return true;
        if (receipt == MF_MALFORMED)
            return mf_fail(error, MF_LOST, "the pool at %s sent %s", link->endpoint, fault.text);
        if (options->interrupted && options->interrupted(options->user))
            return mf_fail(error, MF_LOST, "interrupted while waiting for the pool");
        if (mf_now() > deadline)
            return mf_fail(error, MF_LOST, "no worker has answered at %s for %g s", link->endpoint,
                           options->patience);
    }
}

static mf_flight *find_flight(mf_link *link, int64_t id)
{
    for (size_t i = 0; i < MF_MAX_FLIGHTS; i++)
        if (link->flights[i].id == id && link->flights[i].message.header)
            return &link->flights[i];
    return NULL;
}

static size_t read_size(const mf_value *pool, const char *key)
{
    return (size_t)fmin(fmax(mf_find_real(pool, key, 1), 1), 1e9);
}

static const mf_flight *land(mf_link *link, mf_flight *flight, const mf_message *reply)
{
    const mf_value *pool = mf_find(reply->header, "pool");
    link->workers = read_size(pool, "workers");
    link->threads = read_size(pool, "threads");
    mf_message_clear(&flight->message);
    link->n_flying--;
    return flight;
}

/* Sends the request again if that can mend the refusal. */
static bool recover(mf_link *link, mf_flight *flight, const mf_message *reply, double deadline,
                    mf_error *error)
{
    if (!mf_message_is(reply, "error"))
        return mf_fail(error, MF_LOST, "the pool at %s sent an unexpected '%.32s'", link->endpoint,
                       mf_find_text(reply->header, "type", ""));
    const char *reason = mf_find_text(reply->header, "reason", "");
    mf_value *request = flight->message.header;
    if (strcmp(reason, "unknown_fluid") == 0 && !mf_find(request, "fluid"))
        mf_put(request, "fluid", mf_value_copy(link->fluid));
    else if (strcmp(reason, "busy") == 0 && mf_now() < deadline)
        nanosleep(&BUSY_PAUSE, NULL);
    else
        return mf_error_take(reply->header, error);
    return mf_link_send(link, flight, error);
}

const mf_flight *mf_link_await(mf_link *link, const char *type, mf_message *reply, mf_error *error)
{
    double deadline = mf_now() + link->options.patience;
    while (receive(link, deadline, reply, error)) {
        int64_t id = mf_find_integer(reply->header, "id", -1);
        if (id < 0 && mf_message_is(reply, "error")) {
            mf_error_set(error, MF_LOST, "the pool at %s says: %s", link->endpoint,
                         mf_find_text(reply->header, "text", "error"));
            break;
        }
        mf_flight *flight = find_flight(link, id);
        if (flight && mf_message_is(reply, type))
            return land(link, flight, reply);
        if (flight && !recover(link, flight, reply, deadline, error))
            break;
    }
    if (error->status == MF_OK)
        error->status = MF_FAILED;
    return NULL;
}
