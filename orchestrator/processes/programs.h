/* How the broker, the workers and the flow solver are started. */
#ifndef MF_PROGRAMS_H
#define MF_PROGRAMS_H

#include "orchestrator/processes/supervisor.h"
#include "protocol/settings/value.h"

#define MF_FLOW_PROGRAM "mofette-flow"

enum { MF_DEFAULT_PATIENCE = 60 }; /* s */

typedef struct {
    const char *standing; /* the endpoint of a pool that is already there, or NULL */
    int workers;          /* 0 fills the cores that this process may use */
    int threads;          /* of each worker; 0 is 1 */
} mf_pool_plan;

/* Starts a broker, and workers with the plugins of `fluid`, unless the pool is a standing one. The
 * plugins' paths in `fluid`, which may be NULL, become absolute. Returns the pool's endpoint, which
 * the caller frees. */
char *mf_start_pool(mf_supervisor *supervisor, const mf_pool_plan *plan, mf_value *fluid,
                    mf_error *error);
bool mf_start_flow(mf_supervisor *supervisor, const char *control, mf_error *error);

#endif
