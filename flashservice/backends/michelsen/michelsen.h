/* The classical flash: a stability test, then a phase split. See docs/backends/michelsen.md. */
#ifndef MF_MICHELSEN_H
#define MF_MICHELSEN_H

#include "flashservice/backends/backend.h"

extern const mf_backend mf_michelsen_backend;

#endif
