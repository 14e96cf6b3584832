/* The endpoints that Mofette accepts: ipc://PATH, and tcp://ADDRESS:PORT on the loopback. */
#ifndef MF_ENDPOINT_H
#define MF_ENDPOINT_H

#include "protocol/base/error.h"

/* Returns the endpoint as ZeroMQ wants it, for the caller to free; else fails with MF_BAD_INPUT. */
char *mf_endpoint_resolve(const char *endpoint, mf_error *error);

/* The part of an ipc endpoint that names its file, or NULL if it has none. */
const char *mf_endpoint_file(const char *endpoint);

/* ZeroMQ binds by deleting whatever is in the way. This refuses all but a dead socket. */
bool mf_endpoint_is_vacant(const char *endpoint, mf_error *error);

#endif
