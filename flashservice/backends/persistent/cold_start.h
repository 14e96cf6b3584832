/* The flash that needs no warm start: Gibbs energy minimisation supplies initial guesses until the
 * local solver converges to the stable state. Only the scalar kernels have this. */
#ifndef MF_COLD_START_H
#define MF_COLD_START_H

#include "flashservice/backends/persistent/equations.h"
#include "protocol/flash/batch.h"

/* Takes the cell's target, and in cell->Y.T the specified T or a first guess. Leaves the cell
 * evaluated at the best Y, with MF_CELL_OK, MF_CELL_UNCONVERGED or MF_CELL_OUT_OF_RANGE. */
mf_cell_status mf_cold_start(mf_cells *cell, const mf_mixture *mixture,
                             const mf_flash_options *options) MF_KERNEL(mf_cold_start);

#endif
