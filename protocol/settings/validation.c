/* Turns what readers noted on a settings tree into "file:line: dotted.path: cause" lines. */
#include "protocol/settings/settings.h"

#include <string.h>

#include "protocol/base/text.h"

enum { LINE_SIZE = 1024 };
static const char more[] = "\n(and more)";

static void append_path(char *line, const mf_value *value)
{
    const mf_value *parent = value->parent;
    if (!parent)
        return;
    append_path(line, parent);
    if (parent->asked == value)
        return;
    const mf_value *owner =
        parent->parent && parent->parent->asked == parent ? parent->parent : parent;
    const char *dot = owner->parent ? "." : "";
    if (value->key) {
        mf_append(line, LINE_SIZE, "%s%.64s", dot, value->key);
        return;
    }
    size_t place = 0;
    while (parent->items[place] != value)
        place++;
    mf_append(line, LINE_SIZE, "%s%zu", dot, place);
}

void mf_add_findings(mf_error *error, const char *lines)
{
    while (*lines && !strstr(error->text, more)) {
        size_t length = strcspn(lines, "\n");
        if (strlen(error->text) + length + sizeof more + 1 > sizeof error->text)
            mf_append(error->text, sizeof error->text, "%s", more);
        else
            mf_append(error->text, sizeof error->text, "%s%.*s", *error->text ? "\n" : "",
                      (int)length, lines);
        lines += length + (lines[length] == '\n');
    }
}

static void add_line(mf_error *error, const mf_value *value)
{
    if (strstr(error->text, more))
        return;
    char line[LINE_SIZE] = "";
    const mf_value *written = value;
    while (!written->file && written->parent)
        written = written->parent;
    if (written->file && written->line > 0)
        mf_append(line, sizeof line, "%s:%d: ", written->file, written->line);
    else if (written->file)
        mf_append(line, sizeof line, "%s: ", written->file);
    char path[LINE_SIZE] = "";
    append_path(path, value);
    mf_error_add_path(error, path);
    mf_append(line, sizeof line, "%s%s%s", path, value->parent ? ": " : "", value->diagnostic);
    for (char *letter = line; *letter; letter++)
        if ((unsigned char)*letter < ' ')
            *letter = ' ';
    mf_add_findings(error, line);
}

/* The known key nearest in spelling, or NULL. Absent keys are preferred to present ones. */
static mf_value *likely_meant(const mf_value *map, const char *key)
{
    const mf_value *asked = map->asked;
    mf_value *best = NULL;
    size_t least = 2 + strlen(key) / 4;
    for (size_t i = 0; i < asked->count + map->count; i++) {
        mf_value *candidate = i < asked->count ? asked->items[i] : map->items[i - asked->count];
        const char *known = candidate->key;
        bool shortened = strlen(key) > 2 && strncmp(known, key, strlen(key)) == 0;
        size_t distance = shortened ? 1 : mf_edit_distance(key, known);
        if (distance < least && (i < asked->count || candidate->known)) {
            least = distance;
            best = candidate;
        }
    }
    return best;
}

static void diagnose_key(const mf_value *map, mf_value *item)
{
    mf_value *meant = likely_meant(map, item->key);
    if (meant)
        meant->known = true; /* do not also report it as missing */
    if (item->kind == MF_NULL && strpbrk(item->key, ":="))
        mf_diagnose(item, "unknown key; a colon and a space must follow a key");
    if (meant) {
        mf_diagnose(item, "unknown key; did you mean '%s'?", meant->key);
        return;
    }
    char keys[LINE_SIZE] = "";
    for (size_t i = 0; i < map->count; i++)
        if (map->items[i]->known && !mf_find(map->asked, map->items[i]->key))
            mf_append(keys, sizeof keys, ", %s", map->items[i]->key);
    for (size_t i = 0; i < map->asked->count; i++)
        mf_append(keys, sizeof keys, ", %s", map->asked->items[i]->key);
    mf_diagnose(item, "unknown key; the keys here are %s", *keys ? keys + 2 : "none");
}

static void collect(mf_value *value, mf_error *error)
{
    if (value->diagnostic)
        add_line(error, value);
    for (size_t i = 0; i < value->count; i++) {
        if (value->asked && !value->items[i]->known)
            diagnose_key(value, value->items[i]);
        collect(value->items[i], error);
    }
    for (size_t i = 0; value->asked && i < value->asked->count; i++) {
        const mf_value *absent = value->asked->items[i];
        if (absent->diagnostic && !absent->known)
            add_line(error, absent);
    }
}

bool mf_has_unknown_keys(const mf_value *value)
{
    for (size_t i = 0; i < value->count; i++)
        if (value->kind == MF_LIST ? mf_has_unknown_keys(value->items[i]) : !value->items[i]->known)
            return true;
    return false;
}

bool mf_settings_validate(mf_value *root, mf_error *error)
{
    mf_error found = {.status = MF_BAD_INPUT};
    collect(root, &found);
    if (*found.text)
        *error = found;
    return !*found.text;
}
