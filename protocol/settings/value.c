#include "protocol/settings/value.h"

#include <limits.h>
#include <string.h>

#include "protocol/base/memory.h"
#include "protocol/base/text.h"

mf_value *mf_value_new(mf_kind kind)
{
    mf_value *value = mf_alloc(1, sizeof *value);
    value->kind = kind;
    return value;
}

mf_value *mf_value_flag(bool flag)
{
    mf_value *value = mf_value_new(MF_FLAG);
    value->flag = flag;
    return value;
}

mf_value *mf_value_integer(int64_t integer)
{
    mf_value *value = mf_value_new(MF_INTEGER);
    value->integer = integer;
    return value;
}

mf_value *mf_value_real(double real)
{
    mf_value *value = mf_value_new(MF_REAL);
    value->real = real;
    return value;
}

mf_value *mf_value_text(const char *text)
{
    mf_value *value = mf_value_new(MF_TEXT);
    value->text = mf_copy_text(text);
    return value;
}

mf_value *mf_value_reals(const double *reals, size_t count)
{
    mf_value *list = mf_value_new(MF_LIST);
    for (size_t i = 0; i < count; i++)
        mf_push(list, mf_value_real(reals[i]));
    return list;
}

mf_value *mf_value_copy(const mf_value *value)
{
    mf_value *copy = mf_value_new(value->kind);
    copy->is_default = value->is_default;
    copy->flag = value->flag;
    copy->integer = value->integer;
    copy->real = value->real;
    copy->text = value->text ? mf_copy_text(value->text) : NULL;
    mf_value_locate(copy, value->file, value->line);
    for (size_t i = 0; i < value->count; i++) {
        const mf_value *item = value->items[i];
        mf_push(copy, mf_value_copy(item))->key = item->key ? mf_copy_text(item->key) : NULL;
    }
    return copy;
}

void mf_value_free(mf_value *value)
{
    if (!value)
        return;
    for (size_t i = 0; i < value->count; i++)
        mf_value_free(value->items[i]);
    mf_value_free(value->asked);
    free(value->items);
    free(value->text);
    free(value->key);
    free(value->file);
    free(value->diagnostic);
    free(value);
}

void mf_value_locate(mf_value *value, const char *file, int line)
{
    char *copy = file ? mf_copy_text(file) : NULL;
    free(value->file);
    value->file = copy;
    value->line = line;
}

mf_value *mf_push(mf_value *list, mf_value *item)
{
    list->items = mf_grow(list->items, &list->capacity, list->count + 1, sizeof(mf_value *));
    list->items[list->count++] = item;
    item->parent = list;
    return item;
}

static size_t place_in_parent(const mf_value *value)
{
    size_t place = 0;
    while (value->parent->items[place] != value)
        place++;
    return place;
}

mf_value *mf_replace(mf_value *old, mf_value *item)
{
    old->parent->items[place_in_parent(old)] = item;
    item->parent = old->parent;
    item->known = old->known;
    free(item->key);
    item->key = old->key;
    old->key = NULL;
    mf_value_free(old);
    return item;
}

mf_value *mf_put(mf_value *map, const char *key, mf_value *item)
{
    mf_value *old = mf_find(map, key);
    if (old)
        return mf_replace(old, item);
    char *copy = mf_copy_text(key);
    free(item->key);
    item->key = copy;
    return mf_push(map, item);
}

mf_value *mf_take(mf_value *map, const char *key)
{
    mf_value *item = mf_find(map, key);
    if (!item)
        return NULL;
    map->count--;
    for (size_t i = place_in_parent(item); i < map->count; i++)
        map->items[i] = map->items[i + 1];
    item->parent = NULL;
    free(item->key);
    item->key = NULL;
    return item;
}

mf_value *mf_find(const mf_value *map, const char *key)
{
    for (size_t i = 0; map && map->kind == MF_MAP && i < map->count; i++)
        if (strcmp(map->items[i]->key, key) == 0)
            return map->items[i];
    return NULL;
}

mf_value *mf_find_kind(const mf_value *map, const char *key, mf_kind kind)
{
    mf_value *item = mf_find(map, key);
    return item && item->kind == kind ? item : NULL;
}

bool mf_find_flag(const mf_value *map, const char *key, bool fallback)
{
    const mf_value *item = mf_find_kind(map, key, MF_FLAG);
    return item ? item->flag : fallback;
}

int64_t mf_find_integer(const mf_value *map, const char *key, int64_t fallback)
{
    const mf_value *item = mf_find_kind(map, key, MF_INTEGER);
    return item ? item->integer : fallback;
}

double mf_value_number(const mf_value *value, double fallback)
{
    if (value && value->kind == MF_INTEGER)
        return (double)value->integer;
    return value && value->kind == MF_REAL ? value->real : fallback;
}

double mf_find_real(const mf_value *map, const char *key, double fallback)
{
    return mf_value_number(mf_find(map, key), fallback);
}

const char *mf_find_text(const mf_value *map, const char *key, const char *fallback)
{
    const mf_value *item = mf_find_kind(map, key, MF_TEXT);
    return item ? item->text : fallback;
}

static int64_t file_number(mf_value *files, const char *file)
{
    if (!file)
        return -1;
    size_t number = 0;
    while (number < files->count && strcmp(files->items[number]->text, file) != 0)
        number++;
    if (number == files->count)
        mf_push(files, mf_value_text(file));
    return (int64_t)number;
}

static void list_places(const mf_value *value, mf_value *files, mf_value *places)
{
    mf_push(places, mf_value_integer(file_number(files, value->file)));
    mf_push(places, mf_value_integer(value->line));
    for (size_t i = 0; i < value->count; i++)
        list_places(value->items[i], files, places);
}

mf_value *mf_value_sources(const mf_value *root)
{
    mf_value *sources = mf_value_new(MF_MAP);
    mf_value *files = mf_put(sources, "files", mf_value_new(MF_LIST));
    list_places(root, files, mf_put(sources, "places", mf_value_new(MF_LIST)));
    return sources;
}

/* Each node gets its own copy of the name, so its length must be bounded. */
static bool is_file_name(const mf_value *value)
{
    return value->kind == MF_TEXT && strnlen(value->text, PATH_MAX) < PATH_MAX;
}

static void restore_places(mf_value *value, const mf_value *files, const mf_value *places,
                           size_t *next)
{
    if (*next + 2 > places->count)
        return;
    int64_t file = places->items[*next]->integer, line = places->items[*next + 1]->integer;
    *next += 2;
    if (file >= 0 && (size_t)file < files->count && is_file_name(files->items[file]) && line >= 0 &&
        line <= INT_MAX)
        mf_value_locate(value, files->items[file]->text, (int)line);
    for (size_t i = 0; i < value->count; i++)
        restore_places(value->items[i], files, places, next);
}

void mf_value_restore_sources(mf_value *root, const mf_value *sources)
{
    const mf_value *files = mf_find_kind(sources, "files", MF_LIST);
    const mf_value *places = mf_find_kind(sources, "places", MF_LIST);
    size_t next = 0;
    if (root && files && places)
        restore_places(root, files, places, &next);
}
