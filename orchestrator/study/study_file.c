#include "orchestrator/study/study_file.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "orchestrator/input/case.h"
#include "orchestrator/study/plan.h"
#include "orchestrator/study/table.h"
#include "protocol/base/text.h"
#include "protocol/settings/settings.h"

static bool is_map(mf_value *value, const char *example)
{
    if (value && value->kind != MF_MAP)
        mf_diagnose(value, "expected a map such as %s", example);
    return value && value->kind == MF_MAP;
}

static size_t filled_list(mf_value *list)
{
    size_t count = mf_as_list(list);
    if (list && count == 0)
        mf_diagnose(list, "the list is empty");
    return count;
}

static void check_key(mf_value *entry)
{
    const char *key = entry->key;
    if (!*key || *key == '.' || key[strlen(key) - 1] == '.' || strstr(key, "..") ||
        strchr(key, '='))
        mf_diagnose(entry, "expected a key such as time.end");
}

static void read_set(mf_value *owner)
{
    mf_value *set = mf_get(owner, "set");
    for (size_t i = 0; is_map(set, "{time.end: 30 d}") && i < set->count; i++)
        check_key(set->items[i]);
}

static void read_axis(mf_value *axis, const char *const *overrides)
{
    check_key(axis);
    size_t count = filled_list(axis), length = strlen(axis->key);
    for (size_t i = 0; i < count && strcmp(axis->key, "case") == 0; i++)
        mf_as_text(axis->items[i]);
    if (mf_study_table_has_column(axis->key))
        mf_diagnose(axis, "the table has a column of this name; vary the keys inside it");
    for (; *overrides; overrides++)
        if (strcspn(*overrides, "= ") == length && strncmp(*overrides, axis->key, length) == 0)
            mf_diagnose(axis, "--set would give every member the same value");
}

static void read_entry(mf_value *members, size_t index, bool needs_case)
{
    mf_value *entry = members->items[index];
    if (!is_map(entry, "{name: short, set: {time.end: 30 d}}"))
        return;
    mf_value *name = mf_get(entry, "name");
    mf_value *case_file = needs_case ? mf_require(entry, "case") : mf_get(entry, "case");
    const char *text = name ? mf_as_name(name) : "";
    for (size_t i = 0; *text && i < index; i++)
        if (strcmp(mf_find_text(members->items[i], "name", ""), text) == 0)
            mf_diagnose(name, "another member is called '%s'", text);
    if (case_file)
        mf_as_path(case_file);
    read_set(entry);
}

/* The names of columns and wells are validated by the program that draws. */
static void read_plots(mf_value *plots)
{
    static const char *const keys[] = {"x", "y", "by", "log", "well", "title", NULL};
    for (size_t i = 0; i < mf_as_list(plots); i++)
        if (is_map(plots->items[i], "{x: name, y: [newton]}"))
            for (const char *const *key = keys; *key; key++)
                mf_get(plots->items[i], *key);
}

static void read_study(mf_value *root, const char *const *overrides)
{
    mf_value *members = mf_get(root, "members"), *grid = mf_get(root, "grid");
    bool grid_has_cases = mf_find(grid, "case") != NULL;
    mf_value *case_file =
        members || grid_has_cases ? mf_get(root, "case") : mf_require(root, "case");
    if (case_file && access(mf_as_path(case_file), R_OK) != 0)
        mf_diagnose(case_file, "cannot read %s: %s", case_file->text, strerror(errno));
    read_set(root);
    size_t n_entries = filled_list(members);
    for (size_t i = 0; members && i < n_entries; i++)
        read_entry(members, i, !case_file && !grid_has_cases);
    for (size_t i = 0; is_map(grid, "{equilibration.stride: [1, 2]}") && i < grid->count; i++)
        read_axis(grid->items[i], overrides);
    if (mf_study_grid_size(root) * (n_entries ? n_entries : 1) > MF_MOST_MEMBERS)
        mf_diagnose(grid ? grid : members, "a study has at most %d members", MF_MOST_MEMBERS);
    read_plots(mf_get(root, "plots"));
}

size_t mf_study_grid_size(const mf_value *root)
{
    const mf_value *grid = mf_find_kind(root, "grid", MF_MAP);
    size_t size = 1;
    for (size_t i = 0; grid && i < grid->count && size <= MF_MOST_MEMBERS; i++)
        size *= grid->items[i]->count;
    return size;
}

static bool are_assignments(const char *const *overrides, mf_error *error)
{
    for (; *overrides; overrides++)
        if (!strchr(*overrides, '='))
            return mf_fail(error, MF_BAD_INPUT, "--set: expected KEY=VALUE, not '%s'", *overrides);
    return true;
}

mf_value *mf_study_file_read(const char *path, const char *const *overrides, mf_error *error)
{
    mf_value *root = are_assignments(overrides, error) ? mf_map_load(path, error) : NULL;
    if (!root)
        return NULL;
    read_study(root, overrides);
    if (mf_settings_validate(root, error))
        return root;
    mf_value_free(root);
    return NULL;
}
