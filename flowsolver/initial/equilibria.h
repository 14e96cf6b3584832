#ifndef MF_EQUILIBRIA_H
#define MF_EQUILIBRIA_H

#include "flowsolver/initial/points.h"
#include "protocol/flash/client.h"

/* Completes the state of each point that wants a flash, or sets its failure. Points with the same
 * specification share their flashes. Returns false only if the pool fails. */
bool mf_points_flash(mf_state_points *points, mf_pool *pool, mf_error *error);

#endif
