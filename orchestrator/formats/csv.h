/* Tables as people and spreadsheets save them: fields apart by commas, semicolons or tabs, quoted
 * or not, perhaps under a title, with blank lines and lines that start with '#'. */
#ifndef MF_CSV_H
#define MF_CSV_H

#include <stddef.h>

#include "protocol/base/error.h"

typedef struct {
    const char *file; /* borrowed, for messages */
    char separator;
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
void mf_csv_clear(mf_csv *table);

/* Sets `*column` to -1 if there is none of that name; fails if there are two. Case counts only
 * where it tells columns apart. */
bool mf_csv_find(const mf_csv *table, const char *name, int *column, mf_error *error);

/* Rows count from 0, below the header. */
static inline const char *mf_csv_field(const mf_csv *table, size_t row, int column)
{
    return table->fields[(row + 1) * table->n_columns + (size_t)column];
}

#endif
