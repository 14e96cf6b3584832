#include "orchestrator/study/records.h"

#include <errno.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "orchestrator/input/case.h"
#include "orchestrator/study/study_folder.h"
#include "protocol/base/files.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/results/layout.h"

enum { LONGEST_LOG = 1 << 28 };

static char *record_path(const char *folder, const mf_member *member)
{
    return mf_format("%s/" MF_RECORDS_FOLDER "/%s.json", folder, member->folder);
}

/* Frees `path`. NULL if the file is missing or damaged. */
static mf_value *load(char *path)
{
    mf_error unheeded;
    mf_value *tree = mf_map_load(path, &unheeded);
    free(path);
    return tree;
}

static bool save(const char *folder, const mf_member *member, const mf_value *record,
                 mf_error *error)
{
    char *path = record_path(folder, member);
    bool ok = mf_study_folder_write(path, record, error);
    free(path);
    return ok;
}

static bool has_status(const mf_value *record, const char *status)
{
    return strcmp(mf_find_text(record, "status", ""), status) == 0;
}

bool mf_record_is_success(const mf_value *record)
{
    return has_status(record, "completed") || has_status(record, "stopped");
}

bool mf_record_is_final(const mf_value *record)
{
    return mf_record_is_success(record) || has_status(record, "failed");
}

/* A member that was refused has left only its log. */
static bool was_deleted(const char *folder, const mf_member *member, const mf_value *record)
{
    char *path =
        mf_format("%s/%s%s", folder, member->folder, mf_find(record, "time") ? "" : ".log");
    bool deleted = access(path, F_OK) != 0;
    free(path);
    return deleted;
}

mf_value *mf_record_recall(const char *folder, const mf_member *member, const char *fingerprint)
{
    mf_value *record = load(record_path(folder, member));
    if (strcmp(mf_find_text(record, "fingerprint", ""), fingerprint) == 0 &&
        !was_deleted(folder, member, record))
        return record;
    mf_value_free(record);
    record = mf_value_new(MF_MAP);
    mf_put(record, "fingerprint", mf_value_text(fingerprint));
    mf_put(record, "status", mf_value_text("pending"));
    return record;
}

static bool discard(const char *folder, const mf_member *member, const char *name, mf_error *error)
{
    char *path = mf_format("%s/%s/%s", folder, member->folder, name);
    bool ok = unlink(path) == 0 || errno == ENOENT || errno == ENOTDIR ||
              mf_fail(error, MF_FAILED, "%s: cannot remove it: %s", path, strerror(errno));
    free(path);
    return ok;
}

bool mf_record_begin(const char *folder, const mf_member *member, mf_value *record, mf_error *error)
{
    if (!has_status(record, "pending"))
        return discard(folder, member, "summary.json", error);
    /* Saves the record first, so that an outdated one cannot remain after its results are gone. */
    if (!save(folder, member, record, error) || !discard(folder, member, "summary.json", error) ||
        !discard(folder, member, MF_CHECKPOINT_FILE, error))
        return false;
    mf_put(record, "status", mf_value_text("started"));
    return save(folder, member, record, error);
}

/* Rewrites `lines`. */
static void put_message(mf_value *record, char *lines)
{
    mf_error message = {.status = MF_OK};
    char *rest = NULL;
    for (char *line = strtok_r(lines, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        if (strncmp(line, "note: ", strlen("note: ")) != 0)
            mf_append(message.text, sizeof message.text, "%s%s", *message.text ? "; " : "", line);
    mf_put(record, "message", mf_value_text(message.text));
}

static void take_summary(mf_value *record, mf_value *summary)
{
    /* A resumed run counts the steps of all its commands, but the seconds of the last alone. */
    mf_value *seconds = mf_find_kind(summary, "seconds", MF_MAP);
    for (size_t i = 0; seconds && i < seconds->count; i++) {
        mf_value *part = seconds->items[i];
        double before = mf_find_real(mf_find(record, "seconds"), part->key, 0);
        mf_replace(part, mf_value_real(before + mf_value_number(part, 0)));
    }
    for (size_t i = 0; i < summary->count; i++)
        mf_put(record, summary->items[i]->key, mf_value_copy(summary->items[i]));
    char *lines = mf_copy_text(mf_find_text(summary, "message", ""));
    put_message(record, lines);
    free(lines);
}

/* For a run that wrote no summary. Only bad input is recorded as `failed`, which is final; after
 * any other cause the member is run again. */
static void take_log(mf_value *record, const mf_child *run, const char *log, size_t log_start)
{
    mf_error cause;
    size_t size = 0;
    char *text = WIFEXITED(run->how) ? mf_file_read(log, LONGEST_LOG, &size, &cause) : NULL;
    mf_child_lost(run, &cause);
    put_message(record, text && size > log_start ? text + log_start : cause.text);
    free(text);
    bool interrupted = WIFEXITED(run->how) && WEXITSTATUS(run->how) == MF_FAILED;
    const char *status = interrupted ? "interrupted" : "lost";
    mf_put(record, "status", mf_value_text(mf_child_refused(run) ? "failed" : status));
}

bool mf_record_end(const char *folder, const mf_member *member, mf_value *record,
                   const mf_child *run, const char *log, size_t log_start, mf_error *error)
{
    mf_value *summary = load(mf_format("%s/%s/summary.json", folder, member->folder));
    if (summary)
        take_summary(record, summary);
    else
        take_log(record, run, log, log_start);
    mf_value_free(summary);
    return save(folder, member, record, error);
}
