#ifndef MF_WELLS_READ_H
#define MF_WELLS_READ_H

#include "flowsolver/model/model.h"

/* From a case's `wells` and `heat_sources` lists, which may be NULL. A well that ever injects adds
 * an injection state to the model's boundary states. */
void mf_wells_read(mf_model *model, mf_value *entries);
void mf_heat_sources_read(mf_model *model, mf_value *entries);

/* Frees both. */
void mf_wells_free(mf_model *model);

#endif
