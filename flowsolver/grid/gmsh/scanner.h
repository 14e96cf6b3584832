/* The words and numbers of a .msh file. After the first failure every read gives 0 or "", so
 * callers need only test `failed` in their loops. */
#ifndef MF_SCANNER_H
#define MF_SCANNER_H

#include <stddef.h>
#include <stdint.h>

#include "protocol/base/error.h"

enum { MF_WORD_SIZE = 128 };

typedef struct {
    const char *name;
    const char *at, *end;
    int line;
    char section[MF_WORD_SIZE]; /* such as "$Nodes", for messages */
    bool binary_file, swapped;  /* swapped: its byte order is not this machine's */
    size_t size_bytes;          /* of a size in a binary file */
    bool binary;                /* whether the numbers ahead are */
    bool failed;
    mf_error *error;
} mf_scanner;

/* Keeps only the first failure, and puts the file and line before it. */
void mf_scan_fail(mf_scanner *scanner, const char *format, ...) MF_PRINTF(2);

/* Up to the next white space; "" at the end of the file. Unprintable bytes become '?'. */
void mf_scan_word(mf_scanner *scanner, char word[MF_WORD_SIZE]);
/* The rest of the line, in UTF-8 and without its quotes. The caller frees it. */
char *mf_scan_name(mf_scanner *scanner);
/* In a binary file, goes to the next line and reads numbers as binary from there. */
void mf_scan_begin_data(mf_scanner *scanner);
/* Both move past the word that closes the section; the first expects it next. */
void mf_scan_end_section(mf_scanner *scanner);
void mf_scan_skip_section(mf_scanner *scanner);

int64_t mf_scan_int(mf_scanner *scanner);  /* 4 bytes in binary */
int64_t mf_scan_size(mf_scanner *scanner); /* `size_bytes` in binary */
double mf_scan_real(mf_scanner *scanner);

/* Returns `count` if the rest of the file can hold that many items of `numbers` numbers each. */
size_t mf_scan_check_count(mf_scanner *scanner, int64_t count, size_t numbers);

#endif
