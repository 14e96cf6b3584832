/* What ZeroMQ's socket monitor tells of a socket's connections. */
#ifndef MF_EVENTS_H
#define MF_EVENTS_H

#include <stdbool.h>

typedef struct {
    int kind;  /* ZMQ_EVENT_... */
    int value; /* a descriptor, an error number or a status, by the kind */
} mf_event;

/* Returns a socket on which the events of `kinds` queue up, or NULL. Before it is closed, the
 * monitor of `socket` must be stopped or the context ended: ZeroMQ would wait for a reader. */
void *mf_events_open(void *context, void *socket, int kinds);
/* Never waits. */
bool mf_events_next(void *events, mf_event *event);

#endif
