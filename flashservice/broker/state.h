/* What the parts of a broker share. */
#ifndef MF_BROKER_STATE_H
#define MF_BROKER_STATE_H

#include "flashservice/broker/queue.h"

typedef struct {
    void *socket;
    double timeout;      /* s of silence after which a peer is dropped */
    double started, now; /* by mf_now */
    double watched;      /* when the peers were last looked over */
    double warned;       /* when it last wrote to standard error */
    mf_roster roster;
    mf_queue queue;
    mf_work work;
    int64_t resent; /* times that a request went to a further worker */
} mf_broker;

/* Sends and clears. False if the peer has gone or does not read. */
bool mf_broker_tell(const mf_broker *broker, const mf_peer *peer, mf_message *message);
void mf_broker_refuse(const mf_broker *broker, const mf_peer *peer, int64_t id, const char *reason,
                      const mf_error *error);
/* Refuses a request and removes it. */
void mf_broker_give_up(mf_broker *broker, mf_ticket *ticket, const char *reason,
                       const mf_error *error);
/* Likewise, if there are workers and none can serve it. */
void mf_broker_refuse_if_unserved(mf_broker *broker, mf_ticket *ticket);
void mf_broker_refuse_all_unserved(mf_broker *broker);
/* Seconds between the heartbeats that peers are asked for. */
double mf_broker_interval(const mf_broker *broker);

#endif
