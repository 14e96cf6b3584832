/* A state's properties from the records of the nodes around it. */
#ifndef MF_TABLE_INTERPOLATE_H
#define MF_TABLE_INTERPOLATE_H

#include "flashservice/backends/table/nodes.h"

/* Both follow a mf_lookup_fetch that succeeded. The first fills `lookup->properties`; the second
 * gives only T and dT/dh. */
void mf_interpolate(mf_lookup *lookup);
void mf_interpolate_T(const mf_lookup *lookup, double *T, double *by_h);

#endif
