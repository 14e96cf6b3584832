/* Case and fluid files as trees. Their keys are validated by the programs that use them. */
#ifndef MF_CASE_H
#define MF_CASE_H

#include "protocol/base/error.h"
#include "protocol/settings/value.h"

/* `overrides` is a NULL-terminated list of KEY=VALUE. The caller frees the trees. */

/* Any YAML or JSON file whose root is a map. */
mf_value *mf_map_load(const char *path, mf_error *error);
/* A `fluid` that names a file is replaced by that file's tree. */
mf_value *mf_case_load(const char *path, const char *const *overrides, mf_error *error);
/* From a fluid file, or the fluid of a case. Overrides are paths inside the fluid. */
mf_value *mf_fluid_load(const char *path, const char *const *overrides, mf_error *error);

#endif
