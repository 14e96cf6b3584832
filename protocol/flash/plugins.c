#include "protocol/flash/plugins.h"

#include <string.h>

const char *mf_plugin_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool chooses_plugin(const mf_value *map)
{
    return strcmp(mf_find_text(map, "backend", ""), MF_PLUGIN_BACKEND) == 0;
}

/* A wrapper names the backend in a section of its own, and leaves that backend's keys in place. */
static bool uses_plugin(const mf_value *map)
{
    return chooses_plugin(map) || chooses_plugin(mf_find(map, mf_find_text(map, "backend", "")));
}

static size_t collect(const mf_value *map, mf_value **libraries, size_t count)
{
    if (!map || map->kind != MF_MAP)
        return count;
    mf_value *library = mf_find_kind(map, "library", MF_TEXT);
    if (library && uses_plugin(map)) {
        if (count < MF_MAX_PLUGINS)
            libraries[count++] = library;
        return count;
    }
    for (size_t i = 0; i < map->count; i++)
        count = collect(map->items[i], libraries, count);
    return count;
}

size_t mf_fluid_libraries(const mf_value *fluid, mf_value *libraries[MF_MAX_PLUGINS])
{
    return collect(fluid, libraries, 0);
}
