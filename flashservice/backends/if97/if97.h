/* Pure water and steam by IAPWS-IF97; docs/backends/if97.md describes the method. */
#ifndef MF_IF97_H
#define MF_IF97_H

#include "flashservice/backends/backend.h"

extern const mf_backend mf_if97_backend;

#endif
