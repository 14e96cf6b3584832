#ifndef MF_CAPILLARY_PRESSURE_H
#define MF_CAPILLARY_PRESSURE_H

#include "flowsolver/model/curves/curves.h"

/* Sets the rock's `capillary_pressure` and `wetting`. The caller frees a table's rows. */
void mf_capillary_pressure_read(mf_rock_curves *rock, mf_value *section,
                                const mf_fluid_info *fluid);

#endif
