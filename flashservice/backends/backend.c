#include "flashservice/backends/backend.h"

#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

const mf_backend *mf_backend_choose(const mf_catalogue *catalogue, mf_value *fluid)
{
    const mf_backend *const *backends = catalogue->backends;
    size_t count = 0;
    while (backends[count])
        count++;
    const char **names = mf_alloc(count + 1, sizeof *names);
    for (size_t i = 0; i < count; i++)
        names[i] = backends[i]->name;
    int choice = mf_get_choice(fluid, "backend", names, 0);
    free(names);
    if (mf_is_valid(mf_find(fluid, "backend")))
        return backends[choice];
    for (size_t i = 0; fluid && i < fluid->count; i++)
        fluid->items[i]->known = true; /* only a backend could validate the other keys */
    return NULL;
}

void *mf_backend_open(const mf_catalogue *catalogue, mf_value *fluid, mf_fluid_info *info,
                      const mf_backend **backend)
{
    const mf_backend *chosen = *backend = mf_backend_choose(catalogue, fluid);
    if (!chosen)
        return NULL;
    return chosen->open ? chosen->open(fluid, info) : chosen->open_with(catalogue, fluid, info);
}
