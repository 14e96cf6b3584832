/* The backend that serves the plugins of a worker's command line. docs/backends/plugin.md */
#ifndef MF_PLUGIN_H
#define MF_PLUGIN_H

#include "flashservice/backends/backend.h"

extern const mf_backend mf_plugin_backend;

#endif
