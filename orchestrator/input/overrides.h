#ifndef MF_OVERRIDES_H
#define MF_OVERRIDES_H

#include "protocol/base/error.h"
#include "protocol/settings/value.h"

/* Applies "dotted.path=YAML" to a map. Numbers in the path index lists, where one past the end
 * appends. Missing maps are made. A null value removes what is there. A last line
 * "# at FILE:LINE" says where it was written, for messages and relative paths. */
bool mf_override(mf_value *root, const char *assignment, mf_error *error);
/* The assignment, with such a line, for an entry of a map in a file. The caller frees it. */
char *mf_override_text(const mf_value *entry, mf_error *error);

#endif
