/* Which request goes next, and to which worker. docs/protocol.md, 2.3. */
#ifndef MF_DISPATCH_H
#define MF_DISPATCH_H

#include "flashservice/broker/state.h"

/* Hands out waiting requests for as long as workers take them. */
void mf_dispatch(mf_broker *broker);
/* Gives idle workers a copy of the requests that are overdue. */
void mf_dispatch_overdue(mf_broker *broker);
/* Updates the estimated costs from a worker's time per cell on a client's batch. */
void mf_dispatch_learn(mf_client *client, mf_member *member, double cell_seconds);

#endif
