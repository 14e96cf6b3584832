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
} mf_error;

void mf_error_set(mf_error *error, mf_status status, const char *format, ...) MF_PRINTF(3);

/* For `return mf_fail(error, status, format, ...);`. A macro, so that analysers see the false. */
#define mf_fail(...) (mf_error_set(__VA_ARGS__), false)

#endif
