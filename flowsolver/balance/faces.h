#ifndef MF_FACES_H
#define MF_FACES_H

#include "flowsolver/balance/system.h"

typedef struct {
    double moles;       /* mol/s: half of all that crosses the cell's faces */
    double conductance; /* W/K: between the cell and its neighbours */
} mf_throughput;

/* Sets a cell's residual, offset and row of the Jacobian to what flows out through its faces, and
 * adds what crosses the boundary to the system's inflows. */
mf_throughput mf_assemble_faces(mf_system *system, const mf_state *state, mf_index cell,
                                bool with_jacobian);

#endif
