#include "protocol/text/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/base/files.h"
#include "protocol/base/memory.h"

/* Detects UTF-16 or UTF-32 by the byte-order mark or, as YAML does, by the zero bytes in a first
 * character that is ASCII. */
static const char *wide_encoding(const char *bytes, size_t size)
{
    if (size < 2)
        return NULL;
    bool little = memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] && !bytes[1]);
    if (size >= 4 && little && !bytes[2] && !bytes[3])
        return "UTF-32LE";
    if (size >= 4 && !bytes[0] && !bytes[1] && bytes[3])
        return "UTF-32BE";
    if (little)
        return "UTF-16LE";
    return memcmp(bytes, "\xfe\xff", 2) == 0 || (!bytes[0] && bytes[1]) ? "UTF-16BE" : NULL;
}

/* NULL if the bytes are not in that encoding. */
static char *to_utf8(const char *encoding, char *bytes, size_t *size)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    size_t room = 3 * *size;
    char *text = mf_alloc(room + 1, 1), *end = text;
    bool ok = iconv(converter, &bytes, size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    *size = (size_t)(end - text);
    if (ok)
        return text;
    free(text);
    return NULL;
}

char *mf_text_guess_utf8(char *text)
{
    static const char *const encodings[] = {"UTF-8", "WINDOWS-1252", "ISO-8859-1"};
    for (size_t i = 0; i < MF_COUNT(encodings); i++) {
        size_t size = strlen(text);
        char *decoded = to_utf8(encodings[i], text, &size);
        if (decoded) {
            free(text);
            return decoded;
        }
    }
    return text;
}

static size_t span_of(const char *text, bool ascii)
{
    size_t span = 0;
    while (text[span] && ((unsigned char)text[span] < 0x80) == ascii)
        span++;
    return span;
}

static bool is_utf8(iconv_t checker, char *bytes, size_t size)
{
    while (size > 0) {
        char unheeded[4096], *end = unheeded;
        size_t room = sizeof unheeded;
        if (iconv(checker, &bytes, &size, &end, &room) == (size_t)-1 && errno != E2BIG)
            return false;
    }
    return true;
}

/* Apart from no-break spaces, Western text has at most two non-ASCII bytes in a row. A longer run
 * belongs to another script, whose code page cannot be detected. */
static void write_legacy(iconv_t western, char *bytes, size_t size, FILE *out)
{
    size_t signs = 0;
    for (size_t i = 0; i < size; i++)
        signs += bytes[i] != '\xa0';
    for (size_t i = 0; i < size; i++) {
        char letter[4] = "", *end = letter, *byte = bytes + i;
        size_t left = 1, room = sizeof letter - 1;
        bool known = signs <= 2 && iconv(western, &byte, &left, &end, &room) != (size_t)-1;
        fputs(known ? letter : MF_LOST_LETTERS, out);
    }
}

/* Takes ownership of `text`. Converts each run of non-ASCII bytes by itself, since pasting can mix
 * encodings within a file. */
static char *from_code_page(char *text)
{
    if (!text[span_of(text, true)])
        return text;
    iconv_t checker = iconv_open("UTF-32LE", "UTF-8"), western = iconv_open("UTF-8", "CP1252");
    bool able = (intptr_t)checker != -1 && (intptr_t)western != -1;
    char *decoded = NULL;
    size_t size = 0, span = 0;
    FILE *out = able ? open_memstream(&decoded, &size) : NULL;
    for (char *at = text; out && *at; at += span) {
        bool ascii = (unsigned char)*at < 0x80;
        span = span_of(at, ascii);
        if (ascii || is_utf8(checker, at, span))
            fwrite(at, 1, span, out);
        else
            write_legacy(western, at, span, out);
    }
    if ((intptr_t)checker != -1)
        iconv_close(checker);
    if ((intptr_t)western != -1)
        iconv_close(western);
    bool ok = out && fclose(out) == 0;
    free(ok ? text : decoded);
    return ok ? decoded : text;
}

static void tidy(char *text)
{
    static const char mark[] = "\xef\xbb\xbf", dos_end[] = "\x1a";
    const char *from = text;
    while (strncmp(from, mark, strlen(mark)) == 0)
        from += strlen(mark);
    for (; *from && strcmp(from, dos_end) != 0; from++) {
        if (*from != '\r')
            *text++ = *from;
        else if (from[1] != '\n')
            *text++ = '\n';
    }
    *text = '\0';
}

char *mf_text_file_read(const char *path, size_t limit, mf_error *error)
{
    size_t size = 0;
    char *text = mf_file_read(path, limit, &size, error);
    if (!text)
        return NULL;
    const char *encoding = wide_encoding(text, size);
    if (encoding) {
        char *wide = text;
        text = to_utf8(encoding, wide, &size);
        free(wide);
    }
    if (!text || strlen(text) != size) {
        bool workbook =
            text && (strncmp(text, "PK\3\4", 4) == 0 || strncmp(text, "\xd0\xcf", 2) == 0);
        free(text);
        mf_error_set(error, MF_BAD_INPUT, "%s: not a text file in UTF-8 or UTF-16%s", path,
                     workbook ? "; save a spreadsheet as CSV" : "");
        return NULL;
    }
    tidy(text);
    return from_code_page(text);
}

int mf_line_at(const char *text, size_t offset)
{
    int line = 1;
    for (size_t i = 0; i < offset && text[i]; i++)
        line += text[i] == '\n';
    return line;
}
