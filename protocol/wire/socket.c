#include "protocol/wire/socket.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <zmq.h>

#include "protocol/base/memory.h"
#include "protocol/wire/endpoint.h"

typedef struct {
    int name, value;
} socket_option;

static const socket_option EVERYWHERE[] = {{ZMQ_LINGER, 200},
                                           {ZMQ_RECONNECT_IVL, 1},
                                           {ZMQ_RECONNECT_IVL_MAX, 8},
                                           {ZMQ_HANDSHAKE_IVL, 10000},
                                           {ZMQ_BACKLOG, 4096}};

/* Keepalive is in s and the rest in ms. The kernel answers it even for a busy process. Without the
 * two time limits, TCP backs off for minutes and is as late to find that a partition has healed. */
static const socket_option BETWEEN_HOSTS[] = {
    {ZMQ_RECONNECT_IVL, 20},     {ZMQ_RECONNECT_IVL_MAX, 500}, {ZMQ_TCP_KEEPALIVE, 1},
    {ZMQ_TCP_KEEPALIVE_IDLE, 5}, {ZMQ_TCP_KEEPALIVE_INTVL, 2}, {ZMQ_TCP_MAXRT, 15000},
    {ZMQ_CONNECT_TIMEOUT, 4000}};

static bool set_option(void *socket, int option, int value)
{
    return zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

static bool set_each(void *socket, const socket_option *options, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!set_option(socket, options[i].name, options[i].value))
            return false;
    return true;
}

static bool set_options(void *socket, int type, const char *endpoint)
{
    int64_t frame_limit = MF_MAX_FRAME_BYTES;
    return zmq_setsockopt(socket, ZMQ_MAXMSGSIZE, &frame_limit, sizeof frame_limit) == 0 &&
           set_option(socket, ZMQ_IPV6, strchr(endpoint, '[') != NULL) &&
           set_each(socket, EVERYWHERE, MF_COUNT(EVERYWHERE)) &&
           (mf_endpoint_is_local(endpoint) ||
            set_each(socket, BETWEEN_HOSTS, MF_COUNT(BETWEEN_HOSTS))) &&
           (type != ZMQ_ROUTER || set_option(socket, ZMQ_ROUTER_MANDATORY, 1));
}

void *mf_socket_new(void *context, int type, const char *endpoint, mf_error *error)
{
    void *socket = zmq_socket(context, type);
    if (socket && set_options(socket, type, endpoint))
        return socket;
    mf_error_set(error, MF_FAILED, "cannot make a socket: %s", zmq_strerror(errno));
    if (socket)
        zmq_close(socket);
    return NULL;
}

bool mf_socket_set_key(void *socket, int option, const mf_key *key, mf_error *error)
{
    return zmq_setsockopt(socket, option, key->bytes, sizeof key->bytes) == 0 ||
           mf_fail(error, MF_FAILED, "this ZeroMQ library was built without CURVE");
}

bool mf_socket_attach(void *socket, const char *endpoint, mf_error *error)
{
    int type = 0;
    size_t size = sizeof type;
    bool binds = zmq_getsockopt(socket, ZMQ_TYPE, &type, &size) == 0 && type == ZMQ_ROUTER;
    char *resolved = mf_endpoint_resolve(endpoint, binds, error);
    bool ok = resolved && (!binds || mf_endpoint_is_vacant(resolved, error));
    if (ok && (binds ? zmq_bind : zmq_connect)(socket, resolved) != 0)
        ok = mf_fail(error, MF_BAD_INPUT, "cannot %s %s: %s", binds ? "bind" : "connect to",
                     endpoint, zmq_strerror(errno));
    free(resolved);
    return ok;
}

static void *open_local(void *context, int type, const char *endpoint, mf_error *error)
{
    if (!mf_endpoint_check(endpoint, error))
        return NULL;
    if (!mf_endpoint_is_local(endpoint)) {
        mf_error_set(error, MF_BAD_INPUT, "%s: expected ipc://PATH or the loopback", endpoint);
        return NULL;
    }
    void *socket = mf_socket_new(context, type, endpoint, error);
    if (!socket || mf_socket_attach(socket, endpoint, error))
        return socket;
    zmq_close(socket);
    return NULL;
}

void *mf_socket_bind(void *context, const char *endpoint, mf_error *error)
{
    return open_local(context, ZMQ_ROUTER, endpoint, error);
}

void *mf_socket_connect(void *context, const char *endpoint, mf_error *error)
{
    return open_local(context, ZMQ_DEALER, endpoint, error);
}

void mf_socket_drop(void *socket)
{
    set_option(socket, ZMQ_LINGER, 0);
    zmq_close(socket);
}
