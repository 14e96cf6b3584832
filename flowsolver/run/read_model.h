#ifndef MF_READ_MODEL_H
#define MF_READ_MODEL_H

#include "flowsolver/initial/setup.h"

/* Reads its keys from the root of a case. The model can be used only if the case proves valid, but
 * must always be freed. `fluid` must outlive it. Fails only if the pool does. */
bool mf_model_read(mf_model *model, mf_value *root, const mf_fluid_info *fluid, mf_means means);
/* Only the sections that need no fluid, for the sake of their diagnostics. */
void mf_model_read_without_fluid(mf_model *model, mf_value *root);

#endif
