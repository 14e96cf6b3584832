#include "orchestrator/init/init.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "orchestrator/init/bundle.h"
#include "orchestrator/init/examples.h"
#include "protocol/base/files.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

enum { TYPO = 2 }; /* letters by which a misspelt name may differ */

static const mf_example *nearest_example(const char *name)
{
    const mf_example *nearest = mf_examples;
    for (const mf_example *example = mf_examples; example->name; example++)
        if (mf_edit_distance(name, example->name) < mf_edit_distance(name, nearest->name))
            nearest = example;
    return nearest;
}

static bool refuse_name(const char *name, const char *folder, mf_error *error)
{
    const char *nearest = nearest_example(name)->name;
    mf_error_set(error, MF_BAD_INPUT, "mofette init: unknown example '%s'; ", name);
    if (mf_edit_distance(name, nearest) > TYPO)
        mf_append(error->text, sizeof error->text, "see 'mofette init --help'");
    else if (folder)
        mf_append(error->text, sizeof error->text, "did you mean '%s'?", nearest);
    else
        mf_append(error->text, sizeof error->text, "did you mean '%s', or the folder './%s'?",
                  nearest, name);
    return false;
}

static bool prepare_folder(const char *folder, mf_error *error)
{
    char *path = mf_copy_text(folder);
    DIR *listing = mf_folder_make(path) ? opendir(path) : NULL;
    if (!listing)
        mf_error_set(error, MF_BAD_INPUT, "cannot use the folder %s: %s", folder, strerror(errno));
    free(path);
    if (!listing)
        return false;
    const struct dirent *entry = readdir(listing);
    while (entry && entry->d_name[0] == '.')
        entry = readdir(listing);
    bool ok = !entry || mf_fail(error, MF_BAD_INPUT,
                                "%s is not empty: it holds %s; name a new folder, as in "
                                "'mofette init starter my-case'",
                                strcmp(folder, ".") ? folder : "this folder", entry->d_name);
    closedir(listing);
    return ok;
}

static bool write_new_file(const char *folder, mf_bundled_file file, mf_error *error)
{
    char *path = mf_format("%s/%s", folder, file.name);
    FILE *out = fopen(path, "wx");
    bool made = out != NULL, ok = made && fputs(file.text, out) >= 0;
    if (made && fclose(out) != 0)
        ok = false;
    if (!ok)
        mf_error_set(error, MF_FAILED, "cannot write %s: %s", path, strerror(errno));
    if (made && !ok)
        (void)remove(path);
    free(path);
    return ok;
}

/* Writes all files or none, so that after a failure the folder is empty for another try. */
static bool write_bundle(const mf_bundle *bundle, const char *folder, mf_error *error)
{
    size_t written = 0;
    while (written < bundle->count && write_new_file(folder, bundle->files[written], error))
        written++;
    if (written == bundle->count)
        return true;
    for (size_t i = 0; i < written; i++) {
        char *path = mf_format("%s/%s", folder, bundle->files[i].name);
        (void)remove(path);
        free(path);
    }
    return false;
}

static void say_what_is_next(const mf_example *example, const mf_bundle *bundle, const char *folder)
{
    fputs("Wrote", stderr);
    for (size_t i = 0; i < bundle->count; i++)
        fprintf(stderr, "%s %s", i ? "," : "", bundle->files[i].name);
    if (strcmp(folder, ".") != 0)
        fprintf(stderr, " into %s. Next, in that folder:\n", folder);
    else
        fputs(". Next:\n", stderr);
    fprintf(stderr, "    %s\n", example->start);
}

bool mf_init(const char *name, const char *folder, mf_error *error)
{
    const mf_example *example = name ? nearest_example(name) : mf_examples;
    if (name && strcmp(name, example->name) != 0) {
        bool is_folder = strchr(name, '/') || mf_edit_distance(name, example->name) > TYPO;
        if (folder || !is_folder)
            return refuse_name(name, folder, error);
        example = mf_examples;
        folder = name;
    }
    if (!folder)
        folder = ".";
    mf_bundle bundle;
    bool ok = mf_bundle_read(&bundle, example->name, error) && prepare_folder(folder, error) &&
              write_bundle(&bundle, folder, error);
    if (ok)
        say_what_is_next(example, &bundle, folder);
    mf_bundle_free(&bundle);
    return ok;
}
