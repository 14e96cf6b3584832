/* The broker hands each request to a worker that has its backend and room, and the reply back. It
 * reads headers only; frames pass through uncopied. */
#ifndef MF_BROKER_H
#define MF_BROKER_H

#include "flashservice/service/service.h"

enum { MF_DEFAULT_TIMEOUT = 10 }; /* s */

/* Serves the service's socket until a signal comes. A peer that is silent for `timeout` seconds
 * is dropped. */
void mf_broker_serve(const mf_service *service, double timeout);

#endif
