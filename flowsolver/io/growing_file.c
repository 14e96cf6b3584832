#include "flowsolver/io/growing_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "protocol/base/text.h"

static bool fail_to_write(const mf_growing_file *file, mf_error *error)
{
    return mf_fail(error, MF_FAILED, "%s: cannot write it: %s", file->path, strerror(errno));
}

bool mf_growing_open(mf_growing_file *file, const char *folder, const char *name, int64_t bytes,
                     mf_error *error)
{
    *file = (mf_growing_file){.path = mf_format("%s/%s", folder, name)};
    file->descriptor = open(file->path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (file->descriptor >= 0)
        file->piece = open_memstream(&file->text, &file->length);
    return file->piece ? mf_growing_cut(file, bytes, error) : fail_to_write(file, error);
}

void mf_growing_close(mf_growing_file *file)
{
    if (file->piece)
        fclose(file->piece);
    if (file->path && file->descriptor >= 0)
        close(file->descriptor);
    free(file->text);
    free(file->path);
}

bool mf_growing_commit(mf_growing_file *file, mf_error *error)
{
    bool ok = fflush(file->piece) == 0 && !ferror(file->piece);
    size_t done = 0;
    while (ok && done < file->length) {
        ssize_t written = write(file->descriptor, file->text + done, file->length - done);
        ok = written > 0;
        done += ok ? (size_t)written : 0;
    }
    if (!ok) {
        mf_error later;
        fail_to_write(file, error);
        mf_growing_cut(file, file->bytes, &later);
        return false;
    }
    file->bytes += (int64_t)done;
    return fseek(file->piece, 0, SEEK_SET) == 0 || fail_to_write(file, error);
}

bool mf_growing_cut(mf_growing_file *file, int64_t bytes, mf_error *error)
{
    file->bytes = bytes;
    return ftruncate(file->descriptor, bytes) == 0 || fail_to_write(file, error);
}

bool mf_growing_sync(const mf_growing_file *file, mf_error *error)
{
    return fdatasync(file->descriptor) == 0 || errno == EINVAL || fail_to_write(file, error);
}
