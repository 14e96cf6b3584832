#ifndef MF_SOURCES_H
#define MF_SOURCES_H

#include "flowsolver/state/state.h"

/* What a source adds to one balance of its cell [mol/s or W], linearised in that cell. */
void mf_source_inflow(const mf_source *source, const mf_model *model, const mf_state *state,
                      int balance, double *inflow);

#endif
