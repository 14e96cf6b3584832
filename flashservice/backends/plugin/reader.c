#include "flashservice/backends/plugin/reader.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/base/text.h"
#include "protocol/settings/settings.h"

/* Where a dotted path ends: at an item of a list, or at a key of a map. */
typedef struct {
    mf_value *map, *item; /* `item` is NULL if it is absent */
    char key[MF_NAME_SIZE];
} place;

static mf_value *list_item(mf_value *list, const char *key)
{
    size_t index = strtoull(key, NULL, 10);
    if (list && index < mf_as_list(list))
        return list->items[index];
    mf_diagnose(list, "needs at least %zu items", index + 1);
    return NULL;
}

static place locate(mf_plugin_reader *reader, const char *path)
{
    place at = {.item = ((mf_parameter_reader *)reader)->parameters};
    while (path && *path) {
        size_t length = strcspn(path, ".");
        bool is_index = length > 0 && strspn(path, "0123456789") == length;
        mf_value *parent = at.item;
        if (!parent && at.map)
            parent = is_index ? mf_require(at.map, at.key) : mf_get_section(at.map, at.key);
        at = (place){.map = is_index ? NULL : parent};
        mf_append(at.key, sizeof at.key, "%.*s", (int)length, path);
        at.item = is_index ? list_item(parent, at.key) : mf_get(parent, at.key);
        path += length + (path[length] == '.');
    }
    return at;
}

static double read_number(mf_plugin_reader *reader, const char *key, const char *unit,
                          double fallback)
{
    place at = locate(reader, key);
    if (!at.item)
        return mf_get_number(at.map, at.key, MF_UNITLESS, MF_ANY, fallback);
    double number = mf_as_number_in(at.item, unit ? unit : "");
    return isnan(number) ? fallback : number;
}

static const char *read_text(mf_plugin_reader *reader, const char *key, const char *fallback)
{
    place at = locate(reader, key);
    return at.map ? mf_get_text(at.map, at.key, fallback) : mf_as_text(at.item);
}

static int read_count(mf_plugin_reader *reader, const char *key)
{
    return (int)mf_as_list(locate(reader, key).item);
}

static void refuse(mf_plugin_reader *reader, const char *key, const char *reason)
{
    place at = locate(reader, key);
    mf_value *blamed = at.item;
    if (!blamed && at.map)
        blamed = mf_find(at.map->asked, at.key);
    mf_diagnose(blamed, "%s", reason ? reason : "is refused by the plugin");
}

mf_parameter_reader mf_parameter_reader_make(mf_value *parameters)
{
    return (mf_parameter_reader){
        {sizeof(mf_plugin_reader), read_number, read_text, read_count, refuse}, parameters};
}
