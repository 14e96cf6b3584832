/* An append-only text file. Each piece goes out in one write, and is truncated away if that
 * fails. */
#ifndef MF_GROWING_FILE_H
#define MF_GROWING_FILE_H

#include <stdint.h>
#include <stdio.h>

#include "protocol/base/error.h"

/* Zeroed is closed. It must stay where it is while it is open. */
typedef struct {
    FILE *piece;   /* in memory: print the next one here */
    int64_t bytes; /* of the pieces so far */
    char *path, *text;
    size_t length;
    int descriptor;
} mf_growing_file;

/* Makes the file, or keeps its first `bytes`. Close it whether or not this succeeds. */
bool mf_growing_open(mf_growing_file *file, const char *folder, const char *name, int64_t bytes,
                     mf_error *error);
void mf_growing_close(mf_growing_file *file);

/* Appends the piece. After a failure the file is as it was. */
bool mf_growing_commit(mf_growing_file *file, mf_error *error);
bool mf_growing_cut(mf_growing_file *file, int64_t bytes, mf_error *error);
bool mf_growing_sync(const mf_growing_file *file, mf_error *error);

#endif
