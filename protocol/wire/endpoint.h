/* The endpoints that Mofette accepts: ipc://PATH, and tcp://HOST:PORT. */
#ifndef MF_ENDPOINT_H
#define MF_ENDPOINT_H

#include "protocol/base/error.h"

/* Both judge the text alone. Local are ipc, 127.0.0.0/8, [::1] and "localhost", but no other name,
 * whatever it stands for at the moment. */
bool mf_endpoint_check(const char *endpoint, mf_error *error);
bool mf_endpoint_is_local(const char *endpoint);

/* Looks the host up and returns the endpoint as ZeroMQ wants it, for the caller to free; else fails
 * with MF_BAD_INPUT. */
char *mf_endpoint_resolve(const char *endpoint, bool binds, mf_error *error);

/* The part of an ipc endpoint that names its file, or NULL if it has none. */
const char *mf_endpoint_file(const char *endpoint);

/* ZeroMQ binds by deleting whatever is in the way. This refuses all but a dead socket. */
bool mf_endpoint_is_vacant(const char *endpoint, mf_error *error);

#endif
