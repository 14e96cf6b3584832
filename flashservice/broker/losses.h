/* Noticing lost peers, and what becomes of their requests. */
#ifndef MF_LOSSES_H
#define MF_LOSSES_H

#include "flashservice/broker/state.h"

typedef enum { MF_WORKER_LEFT, MF_WORKER_SILENT, MF_WORKER_DIED } mf_parting;

/* Drops a worker. Its requests are queued again in their old order, except one on which too many
 * workers have been lost. */
void mf_dismiss(mf_broker *broker, mf_member *member, mf_parting parting);
/* Drops peers that have gone or fallen silent. Call it several times a heartbeat. */
void mf_watch_peers(mf_broker *broker);
/* Probes all peers, idle ones too, and drops those that have gone. */
void mf_call_roll(mf_broker *broker);

#endif
