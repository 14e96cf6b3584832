/* A fluid's `parameters`, as a plugin sees them. */
#ifndef MF_READER_H
#define MF_READER_H

#include "flashservice/backends/plugin/mofette_plugin.h"
#include "protocol/settings/value.h"

typedef struct {
    mf_plugin_reader reader; /* first, so that its address is that of the whole */
    mf_value *parameters;
} mf_parameter_reader;

/* Diagnostics are left on `parameters`, which may be NULL. */
mf_parameter_reader mf_parameter_reader_make(mf_value *parameters);

#endif
