#ifndef MF_SOURCES_H
#define MF_SOURCES_H

#include "flowsolver/equations/system.h"

/* Adds the wells, the heat sources and the boundaries with fixed rates to the assembled rows. */
void mf_add_sources(mf_system *system, const mf_state *state, bool with_jacobian);

#endif
