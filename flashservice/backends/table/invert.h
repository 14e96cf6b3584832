/* The pT flash of a table. */
#ifndef MF_TABLE_INVERT_H
#define MF_TABLE_INVERT_H

#include "flashservice/backends/table/nodes.h"

/* Sets the h of X to that at which the interpolated temperature is T. */
mf_cell_status mf_invert_T(mf_lookup *lookup, double T, double *X, int *iterations);

#endif
