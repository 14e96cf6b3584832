#include "protocol/wire/events.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <zmq.h>

#include "protocol/base/clock.h"
#include "protocol/base/text.h"

void *mf_events_open(void *context, void *socket, int kinds)
{
    /* A closed socket's address may be reused before its monitor's name is free again. */
    char name[MF_NAME_SIZE];
    snprintf(name, sizeof name, "inproc://events-%p-%.9f", socket, mf_now());
    void *events = zmq_socket(context, ZMQ_PAIR);
    int unlimited = 0; /* a full queue would stall the thread that does all input and output */
    if (events && zmq_setsockopt(events, ZMQ_RCVHWM, &unlimited, sizeof unlimited) == 0 &&
        zmq_socket_monitor(socket, name, kinds) == 0 && zmq_connect(events, name) == 0)
        return events;
    if (events)
        zmq_close(events);
    return NULL;
}

bool mf_events_next(void *events, mf_event *event)
{
    uint16_t kind = 0;
    int32_t value = 0;
    char frame[sizeof kind + sizeof value];
    if (zmq_recv(events, frame, sizeof frame, ZMQ_DONTWAIT) != (int)sizeof frame)
        return false;
    memcpy(&kind, frame, sizeof kind);
    memcpy(&value, frame + sizeof kind, sizeof value);
    *event = (mf_event){.kind = kind, .value = value};
    zmq_recv(events, frame, sizeof frame, ZMQ_DONTWAIT); /* the endpoint, which is known */
    return true;
}
