/* `mofette pool`: a broker and workers that serve until a signal comes. */
#ifndef MF_STANDING_POOL_H
#define MF_STANDING_POOL_H

#include "orchestrator/processes/programs.h"

/* True if a signal ended it. A child that dies before the pool is ready ends it too. */
bool mf_standing_pool(const mf_pool_layout *layout, mf_error *error);

#endif
