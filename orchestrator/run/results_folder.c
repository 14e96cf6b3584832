#include "orchestrator/run/results_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "orchestrator/formats/json.h"
#include "orchestrator/formats/yaml.h"
#include "protocol/base/files.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/results/layout.h"

static bool is_result(const char *name)
{
    static const char *const patterns[] = {MF_INDEX_FILE,         MF_MESH_FILE,  "snapshot-*.h5",
                                           "snapshot-*.h5.draft", "steps.csv",   "wells.csv",
                                           "settings.yaml",       "summary.json"};
    for (size_t i = 0; i < MF_COUNT(patterns); i++)
        if (fnmatch(patterns[i], name, 0) == 0)
            return true;
    return false;
}

static bool refuse(const mf_results_folder *folder, mf_error *error)
{
    return mf_fail(error, MF_BAD_INPUT, "%s: cannot write results there: %s", folder->name,
                   strerror(errno));
}

/* Earlier results are an error unless they may be overwritten; then they go, if `removing`. */
static bool make_room(const mf_results_folder *folder, bool removing, mf_error *error)
{
    DIR *listing = opendir(folder->path);
    if (!listing)
        return errno == ENOENT || refuse(folder, error);
    bool ok = true;
    for (const struct dirent *entry = NULL; ok && (entry = readdir(listing));) {
        if (!is_result(entry->d_name))
            continue;
        if (!folder->overwrite)
            ok = mf_fail(error, MF_BAD_INPUT,
                         "%s: holds another run's results (%s); choose another --out, or add "
                         "--overwrite",
                         folder->name, entry->d_name);
        else if (removing && unlinkat(dirfd(listing), entry->d_name, 0) != 0)
            ok = refuse(folder, error);
    }
    closedir(listing);
    return ok;
}

static char *default_name(const char *case_path)
{
    const char *slash = strrchr(case_path, '/'), *file = slash ? slash + 1 : case_path;
    const char *dot = strrchr(file, '.');
    size_t length = dot && dot > file ? (size_t)(dot - file) : strlen(file);
    return mf_format("results/%.*s", (int)length, file);
}

bool mf_results_folder_plan(mf_results_folder *folder, const char *name, const char *case_path,
                            bool overwrite, mf_error *error)
{
    *folder = (mf_results_folder){.name = name ? mf_copy_text(name) : default_name(case_path),
                                  .overwrite = overwrite};
    if (*folder->name == '/') {
        folder->path = mf_copy_text(folder->name);
    } else {
        char *here = realpath(".", NULL);
        if (!here)
            return refuse(folder, error);
        folder->path = mf_format("%s/%s", here, folder->name);
        free(here);
    }
    return make_room(folder, false, error);
}

static bool make_with_parents(char *path)
{
    if (mkdir(path, 0777) == 0 || errno == EEXIST)
        return true;
    char *slash = strrchr(path, '/');
    if (errno != ENOENT || !slash || slash == path)
        return false;
    *slash = '\0';
    bool ok = make_with_parents(path);
    *slash = '/';
    return ok && (mkdir(path, 0777) == 0 || errno == EEXIST);
}

static bool lock(mf_results_folder *folder, mf_error *error)
{
    if (!make_with_parents(folder->path) || access(folder->path, W_OK) != 0)
        return refuse(folder, error);
    folder->lock = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->lock < 0)
        return refuse(folder, error);
    /* Some network file systems have no locks; the run goes on without one. */
    if (flock(folder->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
        return true;
    close(folder->lock);
    return mf_fail(error, MF_BAD_INPUT, "%s: another run is writing there", folder->name);
}

static bool write_file(const mf_results_folder *folder, const char *name, const char *text,
                       mf_error *error)
{
    char *path = mf_format("%s/%s", folder->path, name);
    bool ok = mf_file_replace(path, text, strlen(text), error);
    free(path);
    return ok;
}

bool mf_results_folder_claim(mf_results_folder *folder, const mf_value *settings, mf_error *error)
{
    char *text = mf_yaml_text(settings, error);
    if (text && lock(folder, error)) {
        folder->claimed =
            make_room(folder, true, error) && write_file(folder, "settings.yaml", text, error);
        if (!folder->claimed)
            close(folder->lock);
    }
    free(text);
    return folder->claimed;
}

bool mf_results_folder_summarise(const mf_results_folder *folder, const mf_value *summary,
                                 mf_error *error)
{
    char *text = mf_json_text(summary);
    bool ok = write_file(folder, "summary.json", text, error);
    free(text);
    return ok;
}

void mf_results_folder_release(mf_results_folder *folder)
{
    if (folder->claimed)
        close(folder->lock);
    free(folder->name);
    free(folder->path);
    *folder = (mf_results_folder){0};
}
