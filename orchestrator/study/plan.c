#include "orchestrator/study/plan.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "orchestrator/input/overrides.h"
#include "orchestrator/study/study_file.h"
#include "orchestrator/study/table.h"
#include "protocol/base/files.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/settings.h"

enum { FOLDER_SIZE = 100, LAYERS = 3 };

/* The grid's last key varies fastest. */
static mf_value *grid_point(const mf_value *root, size_t number)
{
    const mf_value *grid = mf_find(root, "grid");
    mf_value *point = mf_value_new(MF_MAP);
    size_t period = mf_study_grid_size(root);
    for (size_t i = 0; grid && i < grid->count; i++) {
        const mf_value *axis = grid->items[i];
        period /= axis->count;
        mf_put(point, axis->key, mf_value_copy(axis->items[number / period % axis->count]));
    }
    return point;
}

static char *case_of(const mf_value *root, const mf_value *entry, const mf_value *point)
{
    const mf_value *owner = mf_find(point, "case") ? point : mf_find(entry, "case") ? entry : root;
    mf_value *file = mf_value_copy(mf_find(owner, "case"));
    char *path = mf_copy_text(mf_as_path(file));
    mf_value_free(file);
    return path;
}

static bool list_overrides(mf_member *member, const mf_value *root, const mf_value *entry,
                           const char *const *last, mf_error *error)
{
    const mf_value *maps[LAYERS] = {mf_find(root, "set"), mf_find(entry, "set"), member->point};
    size_t count = 0;
    while (last[count])
        count++;
    for (size_t i = 0; i < LAYERS; i++)
        count += maps[i] ? maps[i]->count : 0;
    char **next = member->overrides = mf_alloc(count + 1, sizeof *next);
    for (size_t i = 0; i < LAYERS; i++)
        for (size_t k = 0; maps[i] && k < maps[i]->count; k++) {
            const mf_value *setting = maps[i]->items[k];
            if (setting == mf_find(member->point, "case"))
                continue;
            *next = mf_override_text(setting, error);
            if (!*next++)
                return false;
        }
    while (*last)
        *next++ = mf_copy_text(*last++);
    return true;
}

/* Appends the characters that are safe in a file name. Each run of other ones becomes one dash. */
static void append_word(char folder[FOLDER_SIZE], const char *joint, const char *text)
{
    bool begun = false;
    for (; *text; text++) {
        bool kept = isalnum((unsigned char)*text) || (begun && strchr("._", *text)) ||
                    (*text == '-' && *folder && isdigit((unsigned char)text[1]));
        if (kept)
            mf_append(folder, FOLDER_SIZE, "%s%c", *folder ? joint : "", *text);
        begun = begun || kept;
        if (begun)
            joint = kept ? "" : "-";
    }
}

static bool is_taken(const mf_study_plan *plan, const char *folder)
{
    static const char *const own[] = {"plots",      "study.csv",        "study.csv.draft",
                                      "study.json", "study.json.draft", NULL};
    const char *ending = strrchr(folder, '.');
    if (mf_name_index(own, folder) >= 0 || (ending && strcasecmp(ending, ".log") == 0))
        return true;
    for (size_t i = 0; plan->members[i].folder; i++)
        if (strcasecmp(plan->members[i].folder, folder) == 0)
            return true;
    return false;
}

static char *name_folder(const mf_study_plan *plan, const mf_member *member, bool listed)
{
    char stem[FOLDER_SIZE] = "";
    if (listed || member->point->count == 0)
        append_word(stem, "", member->name);
    for (size_t i = 0; i < member->point->count; i++) {
        const mf_value *value = member->point->items[i];
        const char *dot = strrchr(value->key, '.');
        char *label = mf_study_label(value);
        append_word(stem, "_", dot ? dot + 1 : value->key);
        append_word(stem, "-", label);
        free(label);
    }
    if (!*stem)
        append_word(stem, "", "member");
    char *folder = mf_copy_text(stem);
    for (int number = 2; is_taken(plan, folder); number++) {
        free(folder);
        folder = mf_format("%s_%d", stem, number);
    }
    return folder;
}

static char *name_entry(const mf_value *entry, size_t index, const char *case_path)
{
    if (mf_find(entry, "name"))
        return mf_copy_text(mf_find_text(entry, "name", ""));
    if (!entry || mf_find(entry, "case"))
        return mf_file_stem(case_path);
    return mf_format("member-%zu", index + 1);
}

bool mf_study_plan_read(mf_study_plan *plan, const char *path, const char *const *overrides,
                        mf_error *error)
{
    *plan = (mf_study_plan){.root = mf_study_file_read(path, overrides, error)};
    if (!plan->root)
        return false;
    const mf_value *entries = mf_find(plan->root, "members");
    size_t n_points = mf_study_grid_size(plan->root);
    plan->plots = mf_find(plan->root, "plots");
    plan->count = n_points * (entries ? entries->count : 1);
    plan->members = mf_alloc(plan->count, sizeof *plan->members);
    for (size_t i = 0; i < plan->count; i++) {
        const mf_value *entry = entries ? entries->items[i / n_points] : NULL;
        mf_member *member = &plan->members[i];
        member->point = grid_point(plan->root, i % n_points);
        member->case_path = case_of(plan->root, entry, member->point);
        member->name = name_entry(entry, i / n_points, member->case_path);
        member->folder = name_folder(plan, member, entry != NULL);
        if (!list_overrides(member, plan->root, entry, overrides, error))
            return false;
    }
    return true;
}

void mf_study_plan_clear(mf_study_plan *plan)
{
    for (size_t i = 0; i < plan->count; i++) {
        mf_member *member = &plan->members[i];
        for (char **text = member->overrides; text && *text; text++)
            free(*text);
        free(member->overrides);
        free(member->folder);
        free(member->name);
        free(member->case_path);
        mf_value_free(member->point);
    }
    free(plan->members);
    mf_value_free(plan->root);
    *plan = (mf_study_plan){0};
}
