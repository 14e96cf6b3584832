#include "orchestrator/processes/installation.h"

#include <libgen.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

#include "protocol/base/text.h"

/* `installed` must match share/install.cmake. A file with no `source` is built beside the
 * programs. */
static const struct {
    const char *installed, *source, *built;
} places[] = {
    [MF_EXAMPLES] = {"../share/mofette/examples", .source = "configs"},
    [MF_CASE_SCHEMA] = {"../share/mofette/case.schema.json",
                        .source = "orchestrator/share/case.schema.json"},
    [MF_FLUID_SCHEMA] = {"../share/mofette/fluid.schema.json",
                         .source = "orchestrator/share/fluid.schema.json"},
    [MF_PYTHON_PACKAGES] = {"../share/mofette/python", .source = "orchestrator/python"},
    [MF_LOOPBACK_LIBRARY] = {"../lib/mofette/mofette-loopback.so", .built = "mofette-loopback.so"}};

char *mf_path_beside_self(const char *name)
{
    /* Not realpath, which fails once an upgrade has replaced our own file. */
    char self[PATH_MAX] = "";
    bool known = readlink("/proc/self/exe", self, sizeof self - 1) > 0;
    return mf_format("%s/%s", known ? dirname(self) : "/proc/self/exe", name);
}

char *mf_resource_path(mf_resource resource)
{
    char *roundabout = mf_path_beside_self(places[resource].installed);
    char *installed = realpath(roundabout, NULL);
    free(roundabout);
    if (installed)
        return installed;
    if (places[resource].built)
        return mf_path_beside_self(places[resource].built);
    return mf_format("%s/%s", MF_SOURCE_TREE, places[resource].source);
}
