#include "protocol/wire/socket.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

#include "protocol/wire/endpoint.h"

enum { LINGER_MS = 200, RECONNECT_MS = 1, LONGEST_RECONNECT_MS = 8 };

static bool set_option(void *socket, int option, int value)
{
    return zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

static bool set_options(void *socket, int type, const char *endpoint)
{
    int64_t frame_limit = MF_MAX_FRAME_BYTES;
    return zmq_setsockopt(socket, ZMQ_MAXMSGSIZE, &frame_limit, sizeof frame_limit) == 0 &&
           set_option(socket, ZMQ_LINGER, LINGER_MS) &&
           set_option(socket, ZMQ_IPV6, strchr(endpoint, '[') != NULL) &&
           set_option(socket, ZMQ_RECONNECT_IVL, RECONNECT_MS) &&
           set_option(socket, ZMQ_RECONNECT_IVL_MAX, LONGEST_RECONNECT_MS) &&
           (type != ZMQ_ROUTER || set_option(socket, ZMQ_ROUTER_MANDATORY, 1));
}

static void *open_socket(void *context, int type, const char *endpoint, mf_error *error)
{
    bool binds = type == ZMQ_ROUTER;
    void *socket = zmq_socket(context, type);
    if (socket && set_options(socket, type, endpoint) &&
        (binds ? zmq_bind : zmq_connect)(socket, endpoint) == 0)
        return socket;
    mf_error_set(error, MF_BAD_INPUT, "cannot %s %s: %s", binds ? "bind" : "connect to", endpoint,
                 zmq_strerror(errno));
    if (socket)
        zmq_close(socket);
    return NULL;
}

void *mf_socket_bind(void *context, const char *endpoint, mf_error *error)
{
    char *resolved = mf_endpoint_resolve(endpoint, error);
    void *socket = resolved && mf_endpoint_is_vacant(resolved, error)
                       ? open_socket(context, ZMQ_ROUTER, resolved, error)
                       : NULL;
    free(resolved);
    return socket;
}

bool mf_socket_bind_local(void *socket, const char *endpoint, mf_error *error)
{
    if (!mf_endpoint_file(endpoint))
        return mf_fail(error, MF_BAD_INPUT, "%s: expected ipc://PATH", endpoint);
    /* Each bind keeps the options that it was made with. */
    return mf_endpoint_is_vacant(endpoint, error) &&
           ((set_option(socket, ZMQ_CURVE_SERVER, 0) && zmq_bind(socket, endpoint) == 0) ||
            mf_fail(error, MF_BAD_INPUT, "cannot bind %s: %s", endpoint, zmq_strerror(errno)));
}

void *mf_socket_connect(void *context, const char *endpoint, mf_error *error)
{
    char *resolved = mf_endpoint_resolve(endpoint, error);
    void *socket = resolved ? open_socket(context, ZMQ_DEALER, resolved, error) : NULL;
    free(resolved);
    return socket;
}

void mf_socket_drop(void *socket)
{
    set_option(socket, ZMQ_LINGER, 0);
    zmq_close(socket);
}
