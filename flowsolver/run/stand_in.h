/* A placeholder for a fluid that the pool has refused, so that the rest of its case can still be
 * validated. */
#ifndef MF_STAND_IN_H
#define MF_STAND_IN_H

#include "protocol/flash/fluid_info.h"

/* Takes the names of components and phases from the fluid's `settings`, and puts no bounds on the
 * state. False if the settings list none, or if the names may be what is wrong: the refusal's
 * paths point at them, or it has no paths. Wrong names would cause false errors elsewhere. */
bool mf_stand_in_fluid(const mf_value *settings, const mf_error *refusal, mf_fluid_info *fluid);

#endif
