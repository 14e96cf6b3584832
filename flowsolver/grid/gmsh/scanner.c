#include "flowsolver/grid/gmsh/scanner.h"

#include <errno.h>
#include <limits.h>
#include <string.h>

#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/text/text_file.h"

void mf_scan_fail(mf_scanner *scanner, const char *format, ...)
{
    if (scanner->failed)
        return;
    scanner->failed = true;
    va_list arguments;
    va_start(arguments, format);
    char *cause = mf_format_list(format, arguments);
    va_end(arguments);
    if (scanner->binary_file)
        mf_error_set(scanner->error, MF_BAD_INPUT, "%s: %s", scanner->name, cause);
    else
        mf_error_set(scanner->error, MF_BAD_INPUT, "%s:%d: %s", scanner->name, scanner->line,
                     cause);
    free(cause);
}

static void fail_truncated(mf_scanner *scanner)
{
    mf_scan_fail(scanner, "the file is truncated: it ends inside %s; copy or export it again",
                 scanner->section);
}

static void fail_unexpected(mf_scanner *scanner, const char *expected, const char *word)
{
    if (scanner->at == scanner->end)
        fail_truncated(scanner);
    else
        mf_scan_fail(scanner, "expected %s in %s, not '%.40s'", expected, scanner->section, word);
}

static bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static char printable(char c)
{
    return (char)(c > ' ' && c <= '~' ? c : '?');
}

void mf_scan_word(mf_scanner *scanner, char word[MF_WORD_SIZE])
{
    size_t length = 0;
    if (!scanner->failed) {
        const char *at = scanner->at;
        for (; at < scanner->end && is_space(*at); at++)
            scanner->line += *at == '\n' && scanner->line < INT_MAX;
        for (; at < scanner->end && !is_space(*at) && length < MF_WORD_SIZE - 1; at++)
            word[length++] = printable(*at);
        scanner->at = at;
    }
    word[length] = '\0';
}

char *mf_scan_name(mf_scanner *scanner)
{
    const char *first = scanner->at, *end = first;
    while (end < scanner->end && *end != '\n' && *end != '\r')
        end++;
    scanner->at = end;
    while (first < end && is_space(*first))
        first++;
    while (first < end && is_space(end[-1]))
        end--;
    if (end - first >= 2 && *first == '"' && end[-1] == '"') {
        first++;
        end--;
    }
    char *name = mf_alloc(end - first + 1, 1);
    for (ptrdiff_t i = 0; i < end - first; i++)
        name[i] = (char)((unsigned char)first[i] < ' ' ? '?' : first[i]);
    /* Gmsh copies the bytes from the .geo file, however an editor saved that. A wrong guess does no
     * harm: the case then names a group that is missing, and is shown those present. */
    return mf_text_guess_utf8(name);
}

void mf_scan_begin_data(mf_scanner *scanner)
{
    if (!scanner->binary_file)
        return;
    const char *newline = memchr(scanner->at, '\n', scanner->end - scanner->at);
    scanner->at = newline ? newline + 1 : scanner->end;
    scanner->binary = true;
}

static bool closes_section(const mf_scanner *scanner, const char *word)
{
    return strncmp(word, "$End", 4) == 0 && strcmp(word + 4, scanner->section + 1) == 0;
}

void mf_scan_end_section(mf_scanner *scanner)
{
    char word[MF_WORD_SIZE];
    scanner->binary = false;
    mf_scan_word(scanner, word);
    if (!closes_section(scanner, word))
        fail_unexpected(scanner, "no more than the announced entries", word);
}

void mf_scan_skip_section(mf_scanner *scanner)
{
    char word[MF_WORD_SIZE];
    do
        mf_scan_word(scanner, word);
    while (*word && !closes_section(scanner, word));
    if (!*word)
        fail_truncated(scanner);
}

static void read_binary(mf_scanner *scanner, void *number, size_t size)
{
    if ((size_t)(scanner->end - scanner->at) < size)
        fail_truncated(scanner);
    if (scanner->failed)
        return;
    char *bytes = number;
    for (size_t i = 0; i < size; i++)
        bytes[i] = scanner->at[scanner->swapped ? size - 1 - i : i];
    scanner->at += size;
}

static int64_t read_text_integer(mf_scanner *scanner)
{
    char word[MF_WORD_SIZE], *end = NULL;
    mf_scan_word(scanner, word);
    errno = 0;
    int64_t number = strtoll(word, &end, 10);
    if (end == word || *end || errno || number == INT64_MIN)
        fail_unexpected(scanner, "a whole number", word);
    return scanner->failed ? 0 : number;
}

int64_t mf_scan_int(mf_scanner *scanner)
{
    if (!scanner->binary)
        return read_text_integer(scanner);
    int32_t number = 0;
    read_binary(scanner, &number, sizeof number);
    return number;
}

int64_t mf_scan_size(mf_scanner *scanner)
{
    if (!scanner->binary || scanner->size_bytes == sizeof(int32_t))
        return mf_scan_int(scanner);
    int64_t number = 0;
    read_binary(scanner, &number, sizeof number);
    return number;
}

double mf_scan_real(mf_scanner *scanner)
{
    double number = 0;
    if (scanner->binary) {
        read_binary(scanner, &number, sizeof number);
        return number;
    }
    char word[MF_WORD_SIZE], *end = NULL;
    mf_scan_word(scanner, word);
    number = strtod(word, &end);
    if (end == word || *end)
        fail_unexpected(scanner, "a number", word);
    return scanner->failed ? 0 : number;
}

size_t mf_scan_check_count(mf_scanner *scanner, int64_t count, size_t numbers)
{
    /* In text, a number takes at least a digit and a space. */
    size_t least_bytes = numbers * (scanner->binary ? sizeof(int32_t) : 2);
    if (count < 0 || (uint64_t)count > (size_t)(scanner->end - scanner->at) / least_bytes)
        mf_scan_fail(scanner,
                     "the file is truncated or damaged: the rest of it cannot hold the %lld "
                     "entries that %s announces; copy or export it again",
                     (long long)count, scanner->section);
    return scanner->failed ? 0 : (size_t)count;
}
