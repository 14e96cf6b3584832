/* What a checkpoint remembers of its case, to tell whether another case continues it. */
#ifndef MF_IDENTITY_H
#define MF_IDENTITY_H

#include "flowsolver/model/model.h"

/* The physical sections of the `settings` in force, with each file that the fluid names replaced
 * by a digest of its contents. The caller frees the tree. */
mf_value *mf_identity_of(const mf_value *settings, const mf_model *model);

/* The first node of `now` that says something else than `then`, or NULL. Neither the order of keys
 * nor the rounding of a change of units counts. */
const mf_value *mf_first_difference(const mf_value *now, const mf_value *then);

/* Adds the node's dotted path to the text in `buffer`. */
void mf_append_path(const mf_value *node, char *buffer, size_t size);

#endif
