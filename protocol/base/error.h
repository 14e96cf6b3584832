/* A function that can fail returns false or NULL and fills an mf_error. */
#ifndef MF_ERROR_H
#define MF_ERROR_H

#include <stdbool.h>

#define MF_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* These are also the programs' exit statuses. */
typedef enum {
    MF_OK = 0,
    MF_FAILED = 1,    /* the computation failed */
    MF_BAD_INPUT = 2, /* bad input or usage */
    MF_LOST = 3       /* a process or the pool was lost */
} mf_status;

typedef struct {
    mf_status status;
    char text[4096]; /* one line for each cause, with no final newline */
    /* Of bad settings: the dotted path of each key at fault, each followed by a newline. Empty if
     * they are not known. */
    char paths[4096];
} mf_error;

/* Also empties `paths`. */
void mf_error_set(mf_error *error, mf_status status, const char *format, ...) MF_PRINTF(3);

/* Appends one line to `paths`, if it fits. */
void mf_error_add_path(mf_error *error, const char *path);

/* For `return mf_fail(error, status, format, ...);`. A macro, so that analysers see the false. */
#define mf_fail(...) (mf_error_set(__VA_ARGS__), false)

#endif
