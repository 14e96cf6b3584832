#ifndef MF_RELATIVE_PERMEABILITY_H
#define MF_RELATIVE_PERMEABILITY_H

#include "flowsolver/model/curves/curves.h"

/* Sets the rock's `relative_permeability`. The caller frees the rows of each curve that is not
 * mirrored. */
void mf_relative_permeability_read(mf_rock_curves *rock, mf_value *section,
                                   const mf_fluid_info *fluid);

#endif
