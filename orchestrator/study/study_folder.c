#include "orchestrator/study/study_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "orchestrator/formats/json.h"
#include "protocol/base/files.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

static bool refuse(const mf_study_folder *folder, mf_error *error)
{
    return mf_fail(error, MF_BAD_INPUT, "%s: cannot write a study there: %s", folder->path,
                   strerror(errno));
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* Counts the entries that are not hidden, and if `removing` unlinks them. Negative on failure. */
static int scan_entries(const char *path, int descriptor, bool removing)
{
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_visible, NULL);
    bool ok = true;
    for (int i = 0; i < count; i++) {
        ok = ok && (!removing || unlinkat(descriptor, entries[i]->d_name, 0) == 0);
        free(entries[i]);
    }
    free(entries);
    return ok ? count : -1;
}

/* A study that has moved, and kept its name, is still the same. */
static bool is_same_study(const char *former, const char *present)
{
    const char *name = strrchr(former, '/'), *present_name = strrchr(present, '/');
    return strcmp(former, present) == 0 ||
           (name && present_name && strcmp(name, present_name) == 0 && access(former, F_OK) != 0);
}

static bool sign(const mf_study_folder *folder, const char *study_path, bool overwrite,
                 mf_error *error)
{
    char *path = mf_format("%s/" MF_RECORDS_FOLDER "/.owner", folder->path);
    char *resolved = realpath(study_path, NULL);
    const char *present = resolved ? resolved : study_path;
    size_t size = 0;
    mf_error unsigned_so_far;
    char *former = overwrite ? NULL : mf_file_read(path, PATH_MAX, &size, &unsigned_so_far);
    bool ok = !former || is_same_study(former, present) ||
              mf_fail(error, MF_BAD_INPUT,
                      "%s: holds another study (%s); choose another --out, or add --overwrite",
                      folder->path, former);
    ok = ok && mf_file_replace(path, present, strlen(present), error);
    free(former);
    free(resolved);
    free(path);
    return ok;
}

static bool open_records(mf_study_folder *folder, const char *records, mf_error *error)
{
    if (access(records, F_OK) != 0 && scan_entries(folder->path, folder->lock, false) != 0)
        return mf_fail(error, MF_BAD_INPUT,
                       "%s: holds files that are not a study's; choose another --out",
                       folder->path);
    if (mkdir(records, 0777) != 0 && errno != EEXIST)
        return refuse(folder, error);
    /* The members inherit this lock, so it stays held if the study is killed while they run on. */
    folder->members_lock = open(records, O_RDONLY | O_DIRECTORY); // NOLINT(android-cloexec-open)
    if (folder->members_lock < 0)
        return refuse(folder, error);
    if (flock(folder->members_lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        fputs("note: waiting for the members of an earlier command to end\n", stderr);
        flock(folder->members_lock, LOCK_EX);
    }
    return true;
}

bool mf_study_folder_claim(mf_study_folder *folder, const char *name, const char *study_path,
                           bool overwrite, mf_error *error)
{
    char *stem = mf_file_stem(study_path);
    *folder = (mf_study_folder){name ? mf_copy_text(name) : mf_format("results/%s", stem), -1, -1};
    free(stem);
    if (mf_folder_make(folder->path))
        folder->lock = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->lock < 0)
        return refuse(folder, error);
    if (flock(folder->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return mf_fail(error, MF_BAD_INPUT, "%s: another command is writing there", folder->path);
    char *records = mf_format("%s/" MF_RECORDS_FOLDER, folder->path);
    bool ok = open_records(folder, records, error) &&
              (!overwrite || scan_entries(records, folder->members_lock, true) >= 0 ||
               refuse(folder, error)) &&
              sign(folder, study_path, overwrite, error);
    free(records);
    return ok;
}

void mf_study_folder_release(mf_study_folder *folder)
{
    if (folder->members_lock >= 0)
        close(folder->members_lock);
    if (folder->lock >= 0)
        close(folder->lock);
    free(folder->path);
}

bool mf_study_folder_write(const char *path, const mf_value *tree, mf_error *error)
{
    char *text = mf_json_text(tree);
    bool ok = mf_file_replace(path, text, strlen(text), error);
    free(text);
    return ok;
}
