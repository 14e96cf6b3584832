/* ZeroMQ sockets with Mofette's options: a short linger, a limit on frames, no silent drops. */
#ifndef MF_SOCKET_H
#define MF_SOCKET_H

#include "protocol/base/error.h"

enum { MF_MAX_FRAME_BYTES = 1 << 26 };

/* A ROUTER, and a DEALER, on what endpoint.h accepts. The caller closes them with zmq_close. */
void *mf_socket_bind(void *context, const char *endpoint, mf_error *error);
void *mf_socket_connect(void *context, const char *endpoint, mf_error *error);
/* Binds a ROUTER to an ipc endpoint as well. Only its file's permissions guard that one. */
bool mf_socket_bind_local(void *socket, const char *endpoint, mf_error *error);
/* Closes at once, without waiting for unsent messages to leave. */
void mf_socket_drop(void *socket);

#endif
