/* How a fluid names plugins. docs/protocol.md, 3.4. */
#ifndef MF_PLUGINS_H
#define MF_PLUGINS_H

#include "protocol/settings/value.h"

#define MF_PLUGIN_BACKEND "plugin"

enum { MF_MAX_PLUGINS = 64 }; /* of a worker, and so of a fluid */

/* The file's name without its folder. Points into `path`. */
const char *mf_plugin_name(const char *path);

/* Finds the `library` texts of a fluid, which may be NULL, and of the fluids that it wraps.
 * Returns how many. */
size_t mf_fluid_libraries(const mf_value *fluid, mf_value *libraries[MF_MAX_PLUGINS]);

#endif
