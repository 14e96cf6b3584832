/* Cell by cell access to a batch, for backends that have no local unknowns Y. */
#ifndef MF_DIRECT_H
#define MF_DIRECT_H

#include "protocol/flash/batch.h"

typedef struct {
    mf_cell_status status;
    int iterations;
    double h;
    /* For each property row its value and then its nX derivatives; unread unless the status is OK.
     */
    const double *properties;
} mf_direct_result;

/* Reads X, with its fractions moved into the simplex if they stray by rounding, and the T of a pT
 * flash (0 for ph). Returns MF_CELL_OK, MF_CELL_BAD_STATE or MF_CELL_OUT_OF_RANGE. */
mf_cell_status mf_direct_read(const mf_fluid_info *fluid, const mf_batch *batch, size_t cell,
                              double *X, double *held_T);
void mf_direct_write(const mf_fluid_info *fluid, const mf_batch *batch, size_t cell,
                     const mf_direct_result *result);

#endif
