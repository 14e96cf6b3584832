#include "protocol/wire/key_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zmq.h>

#include "protocol/base/files.h"
#include "protocol/base/text.h"

enum { LARGEST_FILE = 1 << 22, KEY_LETTERS = MF_KEY_TEXT_SIZE - 1 };

static const char SECRET[] = "mofette-secret-key", PUBLIC[] = "mofette-public-key";
static const char BLANKS[] = " \t\r", BYTE_ORDER_MARK[] = "\xEF\xBB\xBF";

/* One pass over files of keys. */
typedef struct {
    const char *label;
    mf_key sought, last;
    size_t count;
    bool found, faulty;
    mf_error *error; /* the first fault */
} scan;

const char *mf_key_text(const mf_key *key, char text[MF_KEY_TEXT_SIZE])
{
    return zmq_z85_encode(text, key->bytes, MF_KEY_BYTES);
}

void mf_key_pair_wipe(mf_key_pair *pair)
{
    sodium_memzero(pair, sizeof *pair);
}

static void note_fault(scan *self, const mf_error *fault)
{
    if (!self->faulty)
        *self->error = *fault;
    self->faulty = true;
}

static bool decode(const char *word, mf_key *key)
{
    if (!word || strlen(word) != KEY_LETTERS)
        return false;
    /* ZeroMQ's decoder indexes a table by each letter. */
    for (const char *letter = word; *letter; letter++)
        if (*letter < '!' || *letter > '}')
            return false;
    return zmq_z85_decode(key->bytes, word) != NULL;
}

/* Returns what is wrong with the line, or NULL. */
static const char *scan_line(scan *self, char *line)
{
    char *rest = NULL;
    const char *label = strtok_r(line, BLANKS, &rest);
    if (!label || *label == '#')
        return NULL;
    if (strcmp(label, self->label == SECRET ? PUBLIC : SECRET) == 0)
        return self->label == SECRET ? "a public key, where the secret one (.key) is needed"
                                     : "a secret key, where the public one (.pub) is needed";
    if (strcmp(label, self->label) != 0 || !decode(strtok_r(NULL, BLANKS, &rest), &self->last))
        return "not a key as 'mofette keygen' writes it";
    self->count++;
    self->found |= memcmp(&self->last, &self->sought, sizeof self->last) == 0;
    return NULL;
}

static void scan_file(scan *self, const char *path)
{
    size_t size = 0, mark = strlen(BYTE_ORDER_MARK);
    mf_error fault;
    char *text = mf_file_read(path, LARGEST_FILE, &size, &fault);
    if (!text) {
        note_fault(self, &fault);
        return;
    }
    char *line = strncmp(text, BYTE_ORDER_MARK, mark) == 0 ? text + mark : text;
    for (int number = 1; line; number++) {
        char *end = strchr(line, '\n');
        if (end)
            *end++ = '\0';
        const char *mistake = scan_line(self, line);
        if (mistake) {
            mf_error_set(&fault, MF_BAD_INPUT, "%s:%d: %s", path, number, mistake);
            note_fault(self, &fault);
        }
        line = end;
    }
    sodium_memzero(text, size);
    free(text);
}

static bool read_one(const char *path, const char *label, mf_key *key, mf_error *error)
{
    scan self = {.label = label, .error = error};
    scan_file(&self, path);
    *key = self.last;
    sodium_memzero(&self.last, sizeof self.last);
    if (self.faulty)
        return false;
    return self.count == 1 ||
           mf_fail(error, MF_BAD_INPUT, "%s: expected one key, not %zu", path, self.count);
}

bool mf_public_key_read(const char *path, mf_key *key, mf_error *error)
{
    return read_one(path, PUBLIC, key, error);
}

static bool derive_public(mf_key_pair *pair, mf_error *error)
{
    return crypto_scalarmult_base(pair->public.bytes, pair->secret.bytes) == 0 ||
           mf_fail(error, MF_FAILED, "cannot derive a public key");
}

bool mf_key_pair_read(const char *path, mf_key_pair *pair, mf_error *error)
{
    struct stat file;
    if (!read_one(path, SECRET, &pair->secret, error))
        return false;
    if (stat(path, &file) != 0 || file.st_mode & (S_IRWXG | S_IRWXO))
        return mf_fail(error, MF_BAD_INPUT,
                       "%s: a secret key must be closed to other users; run 'chmod 600 %s'", path,
                       path);
    return derive_public(pair, error);
}

bool mf_allow_list_search(const char *path, const mf_key *key, bool *listed, mf_error *error)
{
    scan self = {.label = PUBLIC, .sought = *key, .error = error};
    DIR *folder = opendir(path);
    if (folder) {
        for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
            const char *suffix = strrchr(entry->d_name, '.');
            if (*entry->d_name == '.' || !suffix || strcmp(suffix, ".pub") != 0)
                continue;
            char *file = mf_format("%s/%s", path, entry->d_name);
            scan_file(&self, file);
            free(file);
        }
        closedir(folder);
    } else {
        scan_file(&self, path);
    }
    *listed = self.found;
    return !self.faulty;
}

static bool write_new(const char *path, const char *label, const mf_key *key, const char *remark,
                      mf_error *error)
{
    mode_t mode = S_IRUSR | S_IWUSR | (label == PUBLIC ? S_IRGRP | S_IROTH : 0);
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (file < 0 && errno == EEXIST)
        return mf_fail(error, MF_BAD_INPUT, "%s exists and is kept; choose another name", path);
    if (file < 0)
        return mf_fail(error, MF_BAD_INPUT, "cannot write %s: %s", path, strerror(errno));
    char text[MF_KEY_TEXT_SIZE];
    bool ok = dprintf(file, "%s %s %.*s\n", label, mf_key_text(key, text),
                      (int)strcspn(remark, "\r\n"), remark) > 0 &&
              fsync(file) == 0;
    if (!ok) {
        mf_error_set(error, MF_FAILED, "cannot write %s: %s", path, strerror(errno));
        unlink(path);
    }
    sodium_memzero(text, sizeof text);
    close(file);
    return ok;
}

bool mf_key_pair_create(const char *secret_path, const char *public_path, const char *remark,
                        mf_error *error)
{
    if (sodium_init() < 0)
        return mf_fail(error, MF_FAILED, "there is no source of random numbers");
    mf_key_pair pair;
    crypto_box_keypair(pair.public.bytes, pair.secret.bytes);
    bool ok = write_new(secret_path, SECRET, &pair.secret, remark, error);
    if (ok && !write_new(public_path, PUBLIC, &pair.public, remark, error)) {
        unlink(secret_path);
        ok = false;
    }
    mf_key_pair_wipe(&pair);
    return ok;
}
