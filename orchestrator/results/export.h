#ifndef MF_EXPORT_H
#define MF_EXPORT_H

#include <stdio.h>

#include "protocol/base/error.h"

/* Prints the snapshot nearest `*time` [s], or the last if `time` is NULL, as CSV. Prints nothing
 * if it fails. The caller checks `out` for errors. */
bool mf_export(const char *folder, const double *time, FILE *out, mf_error *error);

#endif
