/* A flash worker: it turns each request into its reply, and keeps nothing but open fluids. */
#ifndef MF_WORKER_H
#define MF_WORKER_H

#include "flashservice/service/service.h"
#include "flashservice/worker/fluids.h"

/* Joins the broker on the service's socket and works until a signal comes, or fails with MF_LOST
 * if the broker turns it away. */
bool mf_worker_serve(const mf_service *service, const mf_catalogue *catalogue, int threads,
                     mf_error *error);

#endif
