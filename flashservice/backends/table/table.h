/* Another backend, interpolated on a grid that is filled on demand; see docs/backends/table.md. */
#ifndef MF_TABLE_H
#define MF_TABLE_H

#include "flashservice/backends/backend.h"

extern const mf_backend mf_table_backend;

#endif
