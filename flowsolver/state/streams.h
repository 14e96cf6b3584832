/* The pressure at which injected fluid enters its cell. */
#ifndef MF_STREAMS_H
#define MF_STREAMS_H

#include "flowsolver/state/state.h"

/* Before a flash: puts each injected stream at its cell's pressure plus its overpressure. */
void mf_streams_follow_cells(mf_state *state, const mf_model *model);
/* After it: improves the overpressures by a Newton step. */
void mf_streams_correct_overpressure(mf_state *state, const mf_model *model);

/* The enthalpy [J/mol] that an injecting source brings, and its slope by the cell's pressure. */
double mf_injected_enthalpy(const mf_state *state, const mf_source *source, double *slope);

#endif
