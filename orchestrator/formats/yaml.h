/* Trees to and from YAML 1.2 with the core schema, anchors, aliases and merge keys. */
#ifndef MF_YAML_H
#define MF_YAML_H

#include "protocol/base/error.h"
#include "protocol/settings/value.h"

/* These limits apply after aliases are expanded. They ensure that a case, its fluid and their
 * source positions fit one message. */
enum { MF_YAML_MAX_DEPTH = 10, MF_YAML_MAX_NODES = 50000, MF_YAML_MAX_TEXT = 1 << 20 };

/* Every node gets `file` and, if `numbered`, its line; a map entry's line is its key's. Empty text
 * gives MF_NULL. The caller frees the tree. */
mf_value *mf_yaml_parse(const char *text, const char *file, bool numbered, mf_error *error);

/* What a scalar without quotes means. The caller frees it. */
mf_value *mf_yaml_scalar(const char *text);

/* Text that reads back as the same tree, in YAML 1.1 too. The caller frees it. */
char *mf_yaml_text(const mf_value *root, mf_error *error);

#endif
