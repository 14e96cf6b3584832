/* One rank's part of a whole model. Every rank keeps all wells and observation points, with their
 * cells as ghosts, so all reach the same decisions on wells and any can report on them. */
#ifndef MF_DISTRIBUTE_H
#define MF_DISTRIBUTE_H

#include "flowsolver/model/model.h"

/* All ranks together: partitions the sound, whole model that each has read, and keeps its part. */
bool mf_model_distribute(mf_model *model, mf_error *error);

#endif
