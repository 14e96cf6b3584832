#include "flashservice/backends/plugin/library.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/base/text.h"
#include "protocol/flash/plugins.h"
#include "protocol/settings/settings.h"

static bool adopt(mf_library *library, const char *path)
{
    mf_error *fault = &library->fault;
    const mf_plugin *plugin = dlsym(library->handle, "mofette_plugin");
    if (!plugin)
        return mf_fail(fault, MF_BAD_INPUT, "%s does not define mofette_plugin", path);
    if (plugin->version != MF_PLUGIN_VERSION)
        return mf_fail(fault, MF_BAD_INPUT,
                       "%s is built for plugin version %d, and this Mofette has version %d", path,
                       plugin->version, MF_PLUGIN_VERSION);
    if (plugin->size > sizeof(mf_plugin))
        return mf_fail(fault, MF_BAD_INPUT, "%s is built with the header of a later Mofette", path);
    if (plugin->size < offsetof(mf_plugin, close) || plugin->size % sizeof(void *) != 0)
        return mf_fail(fault, MF_BAD_INPUT, "%s does not give sizeof(mf_plugin) as its size", path);
    memcpy(&library->plugin, plugin, plugin->size);
    return (plugin->open && plugin->flash) ||
           mf_fail(fault, MF_BAD_INPUT, "%s lacks the function open or flash", path);
}

bool mf_library_load(mf_library *library, const char *path)
{
    *library = (mf_library){.name = mf_plugin_name(path)};
    if (!mf_is_name(library->name))
        return mf_fail(&library->fault, MF_BAD_INPUT,
                       "a plugin's file name must be one line of 1 to %d bytes", MF_NAME_SIZE - 1);
    /* Without a slash, dlopen would search the system's folders. */
    char *file = mf_format("%s%s", strchr(path, '/') ? "" : "./", path);
    library->handle = dlopen(file, RTLD_NOW | RTLD_LOCAL);
    free(file);
    if (!library->handle)
        return mf_fail(&library->fault, MF_BAD_INPUT, "%s", dlerror());
    if (!adopt(library, path))
        mf_library_unload(library);
    return library->handle != NULL;
}

void mf_library_unload(mf_library *library)
{
    if (library->handle)
        dlclose(library->handle);
    library->handle = NULL;
}
