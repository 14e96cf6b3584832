/* The pressure at which injected fluid enters: its well's, or else its cell's. */
#ifndef MF_INJECTION_STATES_H
#define MF_INJECTION_STATES_H

#include "flowsolver/state/state.h"

/* Before a flash: puts each injection state at its cell's pressure plus its overpressure, with the
 * content that is in force. */
void mf_injection_states_follow_cells(mf_state *state, const mf_model *model);
/* After it: improves the wells' overpressures by a Newton step. */
void mf_injection_states_follow_wells(mf_state *state, const mf_model *model);

#endif
