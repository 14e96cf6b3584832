#include "flowsolver/run/stand_in.h"

#include <stdio.h>
#include <string.h>

#include "protocol/settings/settings.h"

/* Returns how many there are, or 0 if any is no name. */
static int copy_names(const mf_value *list, char names[][MF_NAME_SIZE], size_t most)
{
    if (!list || list->kind != MF_LIST || list->count > most)
        return 0;
    for (size_t k = 0; k < list->count; k++) {
        const mf_value *item = list->items[k];
        const char *name = item->kind == MF_TEXT ? item->text : mf_find_text(item, "name", "");
        if (!mf_is_name(name))
            return 0;
        snprintf(names[k], MF_NAME_SIZE, "%s", name);
    }
    return (int)list->count;
}

/* Whether `list` or one of its items is at fault, as opposed to a key within an item. */
static bool is_at_fault(const mf_error *refusal, const char *list)
{
    size_t length = strlen(list);
    for (const char *path = refusal->paths; *path; path = strchr(path, '\n') + 1)
        if (strncmp(path, list, length) == 0 &&
            path[length + strspn(path + length, ".0123456789")] == '\n')
            return true;
    return false;
}

bool mf_stand_in_fluid(const mf_value *settings, const mf_error *refusal, mf_fluid_info *fluid)
{
    if (!*refusal->paths || is_at_fault(refusal, "components") || is_at_fault(refusal, "phases"))
        return false;
    *fluid = (mf_fluid_info){.n_phases = 2,
                             .phases = {"liquid", "gas"},
                             .p_range = {0, INFINITY},
                             .T_range = {0, INFINITY}};
    fluid->n_components =
        copy_names(mf_find(settings, "components"), fluid->components, MF_MAX_COMPONENTS);
    if (mf_find(settings, "phases"))
        fluid->n_phases = copy_names(mf_find(settings, "phases"), fluid->phases, MF_MAX_PHASES);
    for (int i = 0; i < fluid->n_components; i++)
        fluid->molar_mass[i] = 1;
    return fluid->n_components > 0 && fluid->n_phases > 1;
}
