#include "orchestrator/input/case.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "orchestrator/formats/yaml.h"
#include "orchestrator/input/overrides.h"
#include "protocol/settings/settings.h"
#include "protocol/text/text_file.h"

enum { MAX_FILE_BYTES = 1 << 24 };

static mf_value *kept_if(bool ok, mf_value *tree)
{
    if (ok)
        return tree;
    mf_value_free(tree);
    return NULL;
}

/* Text pasted from a web page may have no-break spaces. They become plain spaces, except inside a
 * name, where they may be intended. */
static void mend_spaces(char *text)
{
    static const char no_break[] = "\u00a0";
    char *to = text;
    for (const char *from = text; *from; to++) {
        bool found = strncmp(from, no_break, 2) == 0;
        bool in_name =
            found && to > text && isalpha((unsigned char)to[-1]) && isalnum((unsigned char)from[2]);
        *to = *from++;
        if (found && !in_name) {
            *to = ' ';
            from++;
        }
    }
    *to = '\0';
}

mf_value *mf_map_load(const char *path, mf_error *error)
{
    char *text = mf_text_file_read(path, MAX_FILE_BYTES, error);
    if (text)
        mend_spaces(text);
    mf_value *root = text ? mf_yaml_parse(text, path, true, error) : NULL;
    free(text);
    if (root && root->kind == MF_NULL)
        mf_error_set(error, MF_BAD_INPUT, "%s:1: the file is empty", path);
    else if (root && root->kind != MF_MAP)
        mf_error_set(error, MF_BAD_INPUT, "%s:%d: expected lines of the form 'key: value'", path,
                     root->line);
    return kept_if(root && root->kind == MF_MAP, root);
}

static bool include_fluid(mf_value *root, mf_error *error)
{
    mf_value *name = mf_find_kind(root, "fluid", MF_TEXT);
    if (!name)
        return true;
    const char *path = mf_as_path(name);
    if (access(path, R_OK) != 0)
        mf_diagnose(name, "cannot read %s: %s", path, strerror(errno));
    mf_value *fluid = mf_settings_validate(name, error) ? mf_map_load(path, error) : NULL;
    return fluid && mf_replace(name, fluid);
}

mf_value *mf_case_load(const char *path, const char *const *overrides, mf_error *error)
{
    static const char inside_fluid[] = "fluid.";
    mf_value *root = mf_map_load(path, error);
    bool ok = root != NULL;
    /* The fluid file is opened late, since an override may name another. */
    for (; ok && *overrides; overrides++) {
        if (strncmp(*overrides, inside_fluid, strlen(inside_fluid)) == 0)
            ok = include_fluid(root, error);
        ok = ok && mf_override(root, *overrides, error);
    }
    return kept_if(ok && include_fluid(root, error), root);
}

mf_value *mf_fluid_load(const char *path, const char *const *overrides, mf_error *error)
{
    mf_value *root = mf_map_load(path, error);
    bool ok = root && include_fluid(root, error);
    if (ok && mf_find_kind(root, "fluid", MF_MAP)) {
        mf_value *fluid = mf_take(root, "fluid");
        mf_value_free(root);
        root = fluid;
    }
    for (; ok && *overrides; overrides++)
        ok = mf_override(root, *overrides, error);
    return kept_if(ok, root);
}
