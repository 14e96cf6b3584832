/* CSV tables as people and spreadsheets save them. Fields are separated by commas, semicolons or
 * tabs, and may be quoted. A title, blank lines and lines that start with '#' are skipped. */
#ifndef MF_CSV_H
#define MF_CSV_H

#include <stddef.h>
#include <stdint.h>

#include "protocol/base/text.h"

enum { MF_CSV_MAX_BYTES = INT32_MAX, MF_CSV_MAX_COLUMNS = 16384 };

typedef struct {
    const char *file; /* borrowed, for messages */
    char separator;
    bool takes_decimal_commas;
    size_t n_columns, n_rows;
    /* The header, then each row. Trimmed; what a short row lacks is empty. */
    const char **fields;
    int *lines; /* of the header, then of each row */
    size_t field_capacity, line_capacity;
} mf_csv;

/* The header is the first line that has a field `landmark`. The table points into `text`, which is
 * rewritten. Clear the table even after a failure. */
bool mf_csv_parse(char *text, const char *file, const char *landmark, mf_csv *table,
                  mf_error *error);
/* The same where any of `names`, which ends with NULL, marks the header, with or without a unit. */
bool mf_csv_parse_headed(char *text, const char *file, const char *const *names, mf_csv *table,
                         mf_error *error);
void mf_csv_clear(mf_csv *table);

/* Sets `*column` to -1 if there is none of that name; fails if there are two. Case, and a unit
 * after the name, count only where they tell columns apart. */
bool mf_csv_find(const mf_csv *table, const char *name, int *column, mf_error *error);

/* The parts of "kx [mD]" or "heat capacity (J/kg/K)". Spaces in the name become underscores. */
typedef struct {
    char name[2 * MF_NAME_SIZE], unit[MF_NAME_SIZE];
} mf_csv_heading;
mf_csv_heading mf_csv_split_heading(const char *field);

/* Copies a field, with a point for its decimal comma. `*decimal_mark` starts as 0, and remembers
 * which of the two the file uses. The error's text is the cause alone. */
enum { MF_CSV_NUMBER_SIZE = 128 };
bool mf_csv_number_text(const mf_csv *table, const char *field, char *decimal_mark,
                        char text[MF_CSV_NUMBER_SIZE], mf_error *cause);

/* Rows count from 0, below the header. */
static inline const char *mf_csv_field(const mf_csv *table, size_t row, int column)
{
    return table->fields[(row + 1) * table->n_columns + (size_t)column];
}

#endif
