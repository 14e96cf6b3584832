#ifndef MF_EQUILIBRIA_H
#define MF_EQUILIBRIA_H

#include "flowsolver/initial/sites.h"
#include "protocol/flash/client.h"

/* Completes the state of each site that wants a flash, or sets its trouble. Sites that ask the same
 * share their flashes. Fails only if the pool does. */
bool mf_sites_flash(mf_sites *sites, mf_pool *pool, mf_error *error);

#endif
