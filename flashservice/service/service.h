/* What the broker and the worker have in common as programs: options, and a socket that is served
 * until a signal asks them to stop. */
#ifndef MF_SERVICE_H
#define MF_SERVICE_H

#include "protocol/wire/caller.h"

typedef struct {
    const char *name;    /* such as "--bind" */
    const char *value;   /* as given, or NULL */
    const char **values; /* for an option that may be repeated: room for all, NULL-terminated */
    bool is_switch;      /* takes no value, and has "" if given */
} mf_service_option;

/* Reads "--name value" and "--name=value"; the first option is required. Returns false if the
 * program should end with `*status`, having printed the help, the version or the mistake. */
bool mf_service_read_options(char **arguments, const char *usage, mf_service_option *options,
                             int count, mf_status *status);

typedef struct {
    void *context, *socket;
    int signals;       /* a descriptor that SIGTERM, SIGINT and SIGHUP make readable */
    mf_caller *caller; /* a worker's, borrowed; or NULL */
} mf_service;

/* Call before any thread is started. The caller then opens `socket`; close in either case. */
bool mf_service_open(mf_service *service, mf_error *error);
/* Sleeps until there is a message, or for `seconds`. False once a signal has come, or the pool has
 * turned the caller away. */
bool mf_service_wait(const mf_service *service, double seconds);
void mf_service_close(mf_service *service);

#endif
