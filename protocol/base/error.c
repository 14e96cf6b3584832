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
}
