/* Well controls that a policy has set, as a map from a well's name to some of {rate: mol/s} or
 * {mass_rate: kg/s}, {pressure: Pa} and {shut: flag}. A policy can change only the rate or pressure
 * that a well has, as its target or its limit. The well's next scheduled change undoes them. */
#ifndef MF_CONTROLS_H
#define MF_CONTROLS_H

#include "flowsolver/model/model.h"

/* Sets all of them or, with MF_FAILED, none. NULL sets none. */
bool mf_controls_apply(mf_model *model, const mf_value *controls, mf_error *error);

/* All that have been set, for the caller to free; NULL if there are none. */
mf_value *mf_controls_in_force(const mf_model *model);

#endif
