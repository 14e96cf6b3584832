/* Reads and validates a study file. */
#ifndef MF_STUDY_FILE_H
#define MF_STUDY_FILE_H

#include "protocol/base/error.h"
#include "protocol/settings/value.h"

/* The caller frees the tree, which is sound, and in which every `case` outside the grid is an
 * absolute path. `overrides` is NULL-terminated, and only checked. */
mf_value *mf_study_file_read(const char *path, const char *const *overrides, mf_error *error);
/* The number of grid points of a valid tree. */
size_t mf_study_grid_size(const mf_value *root);

#endif
