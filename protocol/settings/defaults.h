/* Which settings stand at their defaults, so that leaving them out would change nothing.
 *
 * A checkpoint lacks the keys that were added after it was written. It may still be resumed as
 * long as they stand at their defaults. The readers in settings.h mark such a key, whether they
 * filled it in or the user wrote the same value. */
#ifndef MF_DEFAULTS_H
#define MF_DEFAULTS_H

#include "protocol/settings/value.h"

/* Whether `value` and all below it are marked. */
bool mf_is_default(const mf_value *value);
/* Marks `value` and all below it, and returns it. For a reader that builds a default itself. */
mf_value *mf_mark_default(mf_value *value);

/* The marks travel beside a tree, as a list of the marked nodes' numbers. Nodes count from 0,
 * parents first. The caller frees the list. */
mf_value *mf_defaults_write(const mf_value *root);
/* Marks the settings `in_force` that another program made of those that it was `given`: the nodes
 * in its list of `numbers`, which may be NULL, and every key that it added. */
void mf_defaults_read(mf_value *in_force, const mf_value *given, const mf_value *numbers);

#endif
