/* The cold start: a flash without an initial Y. */
#ifndef MF_MICHELSEN_SEARCH_H
#define MF_MICHELSEN_SEARCH_H

#include "flashservice/backends/michelsen/equations.h"

/* The cell's T is the specified one, or a first guess. Returns MF_CELL_OUT_OF_RANGE, or else leaves
 * the cell evaluated at the best Y, with MF_CELL_OK or MF_CELL_UNCONVERGED. */
mf_cell_status mf_michelsen_search(mf_michelsen_cell *cell, const mf_flash_options *options)
    MF_KERNEL(mf_michelsen_search);

#endif
