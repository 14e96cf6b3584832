/* `mofette status`: what a broker says of its pool. */
#ifndef MF_STATUS_H
#define MF_STATUS_H

#include <stdio.h>

#include "protocol/base/error.h"
#include "protocol/settings/value.h"
#include "protocol/wire/keys.h"

/* Asks on a socket that is connected to a broker, and waits up to `timeout` seconds. The caller
 * frees the answer, which has the lists `workers` and `clients`, and no control characters. */
mf_value *mf_status_ask(void *socket, double timeout, mf_error *error);

bool mf_status_show(const char *endpoint, const mf_keys *keys, bool as_json, FILE *out,
                    mf_error *error);

#endif
