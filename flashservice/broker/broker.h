/* The broker hands each request to a worker that has its backend and room, and the reply back. It
 * reads headers only; frames pass through uncopied. */
#ifndef MF_BROKER_H
#define MF_BROKER_H

#include "flashservice/service/service.h"

/* Serves the service's socket until a signal comes. */
void mf_broker_serve(const mf_service *service);

#endif
