/* Whole-file reads, and writes that a crash cannot leave half done. */
#ifndef MF_FILES_H
#define MF_FILES_H

#include <stddef.h>

#include "protocol/base/error.h"

/* The caller frees the contents, which get a terminator after their `*size` bytes. A file that is
 * missing, unreadable or longer than `limit` bytes is MF_BAD_INPUT. */
char *mf_file_read(const char *path, size_t limit, size_t *size, mf_error *error);

/* A file's name without its folder and ending. The caller frees it. */
char *mf_file_stem(const char *path);
/* With its parents, unless it is there. Sets errno on failure, and leaves `path` as it was. */
bool mf_folder_make(char *path);

/* The name under which to write what will become `path`. The caller frees it. */
char *mf_file_draft_name(const char *path);
/* Syncs the closed draft of `path` and renames it into place. */
bool mf_file_publish(const char *path, mf_error *error);
/* Both steps, for contents that are in memory. */
bool mf_file_replace(const char *path, const void *contents, size_t size, mf_error *error);

#endif
