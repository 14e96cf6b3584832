/* The answer to "status". docs/protocol.md, 2.6. */
#ifndef MF_BROKER_STATUS_H
#define MF_BROKER_STATUS_H

#include "flashservice/broker/state.h"

void mf_broker_status_write(const mf_broker *broker, mf_value *header);

#endif
