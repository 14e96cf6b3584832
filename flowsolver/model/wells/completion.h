#ifndef MF_COMPLETION_H
#define MF_COMPLETION_H

#include "flowsolver/model/model.h"

/* Fills a named well's perforations and reference elevation, given the model's grid and rock. After
 * an error it may have no perforations. Remarks go to the grid's notes. */
void mf_read_completion(mf_well *well, mf_value *entry, const mf_model *model);

#endif
