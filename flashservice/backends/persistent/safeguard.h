/* The built-in guess, refined until the local solver goes from it to the stable state. One cell at
 * a time: only the scalar kernels have this. */
#ifndef MF_SAFEGUARD_H
#define MF_SAFEGUARD_H

#include "flashservice/backends/persistent/equations.h"
#include "protocol/flash/batch.h"

/* Takes the cell's target and, as the T to hold or to begin with, cell->Y.T. Leaves the cell
 * evaluated at the best Y, with MF_CELL_OK, MF_CELL_UNCONVERGED or MF_CELL_OUT_OF_RANGE. */
mf_cell_status mf_safeguard(mf_cells *cell, const mf_mixture *mixture,
                            const mf_flash_options *options) MF_KERNEL(mf_safeguard);

#endif
