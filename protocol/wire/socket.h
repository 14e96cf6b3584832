/* ZeroMQ sockets with Mofette's options: a short linger, a limit on frames, no silent drops, and
 * TCP connections that are made anew when they fall silent. */
#ifndef MF_SOCKET_H
#define MF_SOCKET_H

#include "protocol/wire/key_file.h"

enum { MF_MAX_FRAME_BYTES = 1 << 26 };

/* A ROUTER, and a DEALER, without keys and so on local endpoints only; gate.h and caller.h have
 * those of a pool. The caller closes them with zmq_close. */
void *mf_socket_bind(void *context, const char *endpoint, mf_error *error);
void *mf_socket_connect(void *context, const char *endpoint, mf_error *error);
/* Closes at once, without waiting for unsent messages to leave. */
void mf_socket_drop(void *socket);

/* The steps of opening a socket, for those who have checked its keys against the endpoint. To
 * attach is to bind a ROUTER, and to connect any other type. */
void *mf_socket_new(void *context, int type, const char *endpoint, mf_error *error);
bool mf_socket_set_key(void *socket, int option, const mf_key *key, mf_error *error);
bool mf_socket_attach(void *socket, const char *endpoint, mf_error *error);

#endif
