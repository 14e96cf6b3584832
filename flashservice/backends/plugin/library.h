/* A plugin's shared library. Only a worker's own command line may lead here. */
#ifndef MF_LIBRARY_H
#define MF_LIBRARY_H

#include "flashservice/backends/plugin/mofette_plugin.h"
#include "protocol/base/error.h"

typedef struct mf_library {
    const char *name; /* points into the path */
    void *handle;     /* NULL if it could not be loaded */
    mf_plugin plugin; /* zero beyond what the plugin's own header had */
    mf_error fault;   /* why it could not */
} mf_library;

/* `path` must outlive the library. Unload it in either case. */
bool mf_library_load(mf_library *library, const char *path);
void mf_library_unload(mf_library *library);

#endif
