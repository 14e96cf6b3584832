/* The side that binds a pool's endpoint: it admits the keys of the allow-list and its own, and
 * tells standard error whom it turns away. */
#ifndef MF_GATE_H
#define MF_GATE_H

#include "protocol/wire/keys.h"

/* Checks the options, the key and the allow-list without binding. */
bool mf_gate_is_equipped(const mf_keys *keys, const char *endpoint, mf_error *error);

/* Returns a ROUTER, which the caller closes before ending the context. Handshakes are judged by a
 * thread that ends with the context, so a slow disk holds up no message. One gate to a context. */
void *mf_gate_bind(void *context, const char *endpoint, const mf_keys *keys, mf_error *error);
/* Binds the same socket, without keys, to an ipc endpoint as well, whose folder must be private. */
bool mf_gate_bind_private(void *socket, const char *endpoint, mf_error *error);

#endif
