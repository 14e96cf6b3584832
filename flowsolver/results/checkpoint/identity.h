/* What a checkpoint remembers of its case, to tell whether another case continues it. */
#ifndef MF_IDENTITY_H
#define MF_IDENTITY_H

#include "flowsolver/model/model.h"

/* The physical sections of the `settings` in force, with each file that the fluid names replaced
 * by a digest of its contents. The caller frees the tree. */
mf_value *mf_identity_of(const mf_value *settings, const mf_model *model);

/* The first node of a section `now` that differs from the stored section `then`, or NULL. These do
 * not count: the order of keys, the rounding of a change of units, and a key or section that
 * `then` lacks and that stands at its default. `then` may be NULL. */
const mf_value *mf_first_difference(const mf_value *now, const mf_value *then);

/* Adds the node's dotted path to the text in `buffer`. */
void mf_append_path(const mf_value *node, char *buffer, size_t size);

#endif
