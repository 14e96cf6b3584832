/* Small string helpers. Returned strings belong to the caller. */
#ifndef MF_TEXT_H
#define MF_TEXT_H

#include <stdarg.h>
#include <stddef.h>

#include "protocol/base/error.h"

enum { MF_NAME_SIZE = 64, MF_NUMBER_SIZE = 32 }; /* bytes, with the terminator */

char *mf_copy_text(const char *text);
char *mf_format(const char *format, ...) MF_PRINTF(1);
char *mf_format_list(const char *format, va_list arguments);

/* Adds to the string in `buffer`, cutting what does not fit in `size` bytes. */
void mf_append(char *buffer, size_t size, const char *format, ...) MF_PRINTF(3);

/* A short decimal form that reads back as exactly `number`. Returns `buffer`. */
const char *mf_number_text(double number, char buffer[MF_NUMBER_SIZE]);

/* The place of `name` in a NULL-terminated list, or -1. */
int mf_name_index(const char *const *names, const char *name);

/* Letters to add, drop, change or swap to get from one word to the other, ignoring case. */
size_t mf_edit_distance(const char *first, const char *second);

#endif
