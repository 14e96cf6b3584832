#include "orchestrator/input/overrides.h"

#include <stdlib.h>
#include <string.h>

#include "orchestrator/formats/yaml.h"
#include "protocol/base/text.h"

static const char place_mark[] = "\n# at ";

typedef struct {
    char *origin; /* "--set" or "FILE:LINE" */
    char *file;
    int line;
    const char *path; /* whole, for messages */
    mf_value *value;  /* NULL once the tree has it */
    bool removes;
    mf_error *error;
} change;

static bool is_index(const char *key)
{
    return !key[strspn(key, "0123456789")];
}

static void remove_item(mf_value *parent, mf_value *item)
{
    size_t kept = 0;
    for (size_t i = 0; i < parent->count; i++)
        if (parent->items[i] != item)
            parent->items[kept++] = parent->items[i];
    parent->count = kept;
    mf_value_free(item);
}

/* Sets `*item` to NULL if `parent` has no such item but one could be added. */
static bool find_item(const change *c, mf_value *parent, const char *key, mf_value **item)
{
    if (parent->kind == MF_NULL)
        parent->kind = is_index(key) ? MF_LIST : MF_MAP;
    *item = mf_find(parent, key);
    if (parent->kind == MF_MAP)
        return true;
    if (parent->kind != MF_LIST)
        return mf_fail(c->error, MF_BAD_INPUT, "%s: %s: '%s' lies inside a single value", c->origin,
                       c->path, key);
    if (!is_index(key))
        return mf_fail(c->error, MF_BAD_INPUT,
                       "%s: %s: a list's items go by number, from 0, not by '%s'", c->origin,
                       c->path, key);
    size_t index = strtoull(key, NULL, 10);
    if (index > parent->count)
        return mf_fail(c->error, MF_BAD_INPUT,
                       "%s: %s: no item %s in a list of %zu, counted from 0", c->origin, c->path,
                       key, parent->count);
    *item = index < parent->count ? parent->items[index] : NULL;
    return true;
}

static void locate(const change *c, mf_value *value)
{
    mf_value_locate(value, c->file, c->line);
    for (size_t i = 0; i < value->count; i++)
        locate(c, value->items[i]);
}

static mf_value *add_item(const change *c, mf_value *parent, const char *key, mf_value *item)
{
    locate(c, item);
    return parent->kind == MF_LIST ? mf_push(parent, item) : mf_put(parent, key, item);
}

/* `keys` is the rest of the dotted path. It is split in place. */
static bool descend(change *c, mf_value *parent, char *keys, int depth)
{
    char *dot = strchr(keys, '.');
    if (dot)
        *dot = '\0';
    if (!*keys || depth > MF_YAML_MAX_DEPTH)
        return mf_fail(c->error, MF_BAD_INPUT, "%s: '%s' is not a path such as time.end", c->origin,
                       c->path);
    mf_value *item = NULL;
    if (!find_item(c, parent, keys, &item))
        return false;
    if (!item && c->removes)
        return true;
    if (!item)
        item = add_item(c, parent, keys, mf_value_new(MF_NULL));
    if (dot)
        return descend(c, item, dot + 1, depth + 1);
    if (c->removes) {
        remove_item(parent, item);
    } else {
        locate(c, mf_replace(item, c->value));
        c->value = NULL;
    }
    return true;
}

static void read_place(change *c, const char *assignment)
{
    const char *mark = strstr(assignment, place_mark);
    const char *colon = mark ? strrchr(mark, ':') : NULL;
    c->origin = mf_copy_text(colon ? mark + strlen(place_mark) : "--set");
    c->file = mf_copy_text(c->origin);
    if (colon) {
        c->file[strlen(c->file) - strlen(colon)] = '\0';
        c->line = (int)strtol(colon + 1, NULL, 10);
    }
}

char *mf_override_text(const mf_value *entry, mf_error *error)
{
    char *yaml = mf_yaml_text(entry, error);
    char *text =
        yaml ? mf_format("%s=%s%s%s:%d", entry->key, yaml, place_mark, entry->file, entry->line)
             : NULL;
    free(yaml);
    return text;
}

bool mf_override(mf_value *root, const char *assignment, mf_error *error)
{
    const char *equals = strchr(assignment, '=');
    if (!equals)
        return mf_fail(error, MF_BAD_INPUT, "--set: expected KEY=VALUE, not '%s'", assignment);
    int length = (int)(equals - assignment);
    while (length > 0 && assignment[length - 1] == ' ')
        length--;
    char *path = mf_format("%.*s", length, assignment), *keys = mf_copy_text(path);
    change c = {.path = path, .error = error};
    read_place(&c, assignment);
    const char *origin = c.origin;
    c.value = mf_yaml_parse(equals + 1, origin, false, error);
    bool ok = c.value != NULL;
    if (!ok) {
        mf_error cause = *error;
        mf_error_set(error, cause.status, "%s: %s%s", origin, path, cause.text + strlen(origin));
    } else if (!equals[1 + strspn(equals + 1, " ")]) {
        ok = mf_fail(error, MF_BAD_INPUT, "%s: %s: no value; to remove a key, set it to null",
                     origin, path);
    } else {
        c.removes = c.value->kind == MF_NULL;
        ok = descend(&c, root, keys, 1);
    }
    mf_value_free(c.value);
    free(c.origin);
    free(c.file);
    free(path);
    free(keys);
    return ok;
}
