/* A fluid of two phases calls dense CO2 `gas` beside water, but `liquid` once the water has dried
 * up. The rock must not take it for water then. */
#ifndef MF_ROLES_H
#define MF_ROLES_H

#include "flowsolver/base/dual.h"
#include "flowsolver/model/model.h"

/* Whether it matters to the flow which phase is which. */
bool mf_tells_phases_apart(const mf_model *model);

/* The fluid's solvent, or -1 where the flash's phase labels can stand: the fluid has no solvent
 * or three phases, or nothing in the model tells its phases apart. */
int mf_solvent_for_roles(const mf_model *model);

/* Relabels a lone aqueous phase as the other phase, unless most of its mass is the `solvent`.
 * `rows` is the first of a dual for each property row of a flash batch. */
void mf_assign_roles(mf_dual rows, const mf_fluid_info *fluid, int solvent);

#endif
