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

#define SUMMARY_FILE "summary.json"

enum { LONGEST_SUMMARY = 1 << 20 };

static const char draft_ending[] = ".draft";

static bool is_result(const char *name, const char *ending)
{
    static const char *const patterns[] = {
        MF_INDEX_FILE, MF_MESH_FILE,    "snapshot-*.h5", MF_CHECKPOINT_FILE, "steps.csv",
        "wells.csv",   "settings.yaml", SUMMARY_FILE,    "iterations.csv",   "observations.csv"};
    bool found = false;
    for (size_t i = 0; !found && i < MF_COUNT(patterns); i++) {
        char *pattern = mf_format("%s%s", patterns[i], ending);
        found = fnmatch(pattern, name, 0) == 0;
        free(pattern);
    }
    return found;
}

static bool holds(const mf_results_folder *folder, const char *name)
{
    return faccessat(folder->lock, name, F_OK, AT_SYMLINK_NOFOLLOW) == 0;
}

static bool refuse(const mf_results_folder *folder, mf_error *error)
{
    return mf_fail(error, MF_BAD_INPUT, "%s: cannot write results there: %s", folder->name,
                   strerror(errno));
}

/* Earlier results are an error unless they may be overwritten. If so, `removing` deletes them. */
static bool make_room(const mf_results_folder *folder, bool removing, mf_error *error)
{
    DIR *listing = opendir(folder->path);
    if (!listing)
        return errno == ENOENT || refuse(folder, error);
    bool ok = true;
    for (const struct dirent *entry = NULL; ok && (entry = readdir(listing));) {
        bool draft = is_result(entry->d_name, draft_ending);
        if (!draft && (folder->has_checkpoint || !is_result(entry->d_name, "")))
            continue;
        if (!draft && !folder->overwrite && !folder->resume)
            ok = mf_fail(error, MF_BAD_INPUT,
                         "%s: holds another run's results (%s); choose another --out, or add "
                         "--resume or --overwrite",
                         folder->name, entry->d_name);
        else if (removing && unlinkat(dirfd(listing), entry->d_name, 0) != 0)
            ok = refuse(folder, error);
    }
    closedir(listing);
    return ok;
}

static char *default_name(const char *case_path)
{
    char *stem = mf_file_stem(case_path), *name = mf_format("results/%s", stem);
    free(stem);
    return name;
}

static bool lock(mf_results_folder *folder, mf_error *error)
{
    folder->lock = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    folder->locked = folder->lock >= 0;
    if (!folder->locked)
        return refuse(folder, error);
    /* Some network file systems have no locks; the run goes on without one. */
    return flock(folder->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           mf_fail(error, MF_BAD_INPUT, "%s: another run is writing there", folder->name);
}

/* A run writes its first checkpoint before its second snapshot. So a folder with a summary and a
 * second snapshot but no checkpoint has had it deleted, and starting afresh would destroy
 * results. */
static bool look_for_checkpoint(mf_results_folder *folder, mf_error *error)
{
    char *second = mf_snapshot_name(1);
    folder->has_checkpoint = holds(folder, MF_CHECKPOINT_FILE);
    bool ok = folder->has_checkpoint || !holds(folder, SUMMARY_FILE) || !holds(folder, second);
    free(second);
    return ok || mf_fail(error, MF_BAD_INPUT,
                         "%s: holds results but no " MF_CHECKPOINT_FILE
                         " to resume from; --overwrite starts afresh",
                         folder->name);
}

bool mf_results_folder_plan(mf_results_folder *folder, const char *name, const char *case_path,
                            bool overwrite, bool resume, mf_error *error)
{
    *folder = (mf_results_folder){.name = name ? mf_copy_text(name) : default_name(case_path),
                                  .overwrite = overwrite};
    if (overwrite && resume)
        return mf_fail(error, MF_BAD_INPUT, "give either --resume or --overwrite, not both");
    if (*folder->name == '/') {
        folder->path = mf_copy_text(folder->name);
    } else {
        char *here = realpath(".", NULL);
        if (!here)
            return refuse(folder, error);
        folder->path = mf_format("%s/%s", here, folder->name);
        free(here);
    }
    /* Locks the folder now, so that no other run replaces the checkpoint while it is read. */
    folder->resume = resume && access(folder->path, F_OK) == 0;
    if (folder->resume)
        return lock(folder, error) && look_for_checkpoint(folder, error);
    return make_room(folder, false, error);
}

bool mf_results_folder_is_completed(const mf_results_folder *folder)
{
    mf_error unheeded;
    size_t size = 0;
    char *path = mf_format("%s/" SUMMARY_FILE, folder->path);
    char *text = mf_file_read(path, LONGEST_SUMMARY, &size, &unheeded);
    bool completed = text && strstr(text, "\"status\": \"completed\"");
    free(text);
    free(path);
    return completed;
}

static bool discard(const mf_results_folder *folder, const char *name, mf_error *error)
{
    return unlinkat(folder->lock, name, 0) == 0 || errno == ENOENT || refuse(folder, error);
}

/* The order of deletion keeps the folder resumable if this process is killed midway. */
static bool clear_out(const mf_results_folder *folder, mf_error *error)
{
    if ((folder->overwrite || folder->resume) && !discard(folder, SUMMARY_FILE, error))
        return false;
    return (!folder->overwrite || discard(folder, MF_CHECKPOINT_FILE, error)) &&
           make_room(folder, true, error);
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
    folder->claimed = text &&
                      ((mf_folder_make(folder->path) && access(folder->path, W_OK) == 0) ||
                       refuse(folder, error)) &&
                      (folder->locked || lock(folder, error)) && clear_out(folder, error) &&
                      write_file(folder, "settings.yaml", text, error);
    free(text);
    return folder->claimed;
}

bool mf_results_folder_summarise(const mf_results_folder *folder, const mf_value *summary,
                                 mf_error *error)
{
    char *text = mf_json_text(summary);
    bool ok = write_file(folder, SUMMARY_FILE, text, error);
    free(text);
    return ok;
}

void mf_results_folder_release(mf_results_folder *folder)
{
    if (folder->locked)
        close(folder->lock);
    free(folder->name);
    free(folder->path);
    *folder = (mf_results_folder){0};
}
