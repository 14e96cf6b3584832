#include "protocol/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void mf_error_set(mf_error *error, mf_status status, const char *format, ...)
{
    /* Through a copy, so that the old text may be one of the arguments. */
    char text[sizeof error->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    error->status = status;
    memcpy(error->text, text, strlen(text) + 1);
    error->paths[0] = '\0';
}

void mf_error_add_path(mf_error *error, const char *path)
{
    size_t used = strlen(error->paths), length = strcspn(path, "\n");
    if (used + length + 2 <= sizeof error->paths)
        snprintf(error->paths + used, length + 2, "%.*s\n", (int)length, path);
}
