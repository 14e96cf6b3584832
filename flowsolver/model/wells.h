#ifndef MF_WELLS_H
#define MF_WELLS_H

#include "flowsolver/model/model.h"

/* Adds a source for each entry of a case's `wells` list, which may be NULL. */
void mf_wells_read(mf_model *model, mf_value *entries);

#endif
