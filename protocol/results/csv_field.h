/* Users' names in the CSV files that we write. */
#ifndef MF_CSV_FIELD_H
#define MF_CSV_FIELD_H

#include <stdio.h>

/* Writes `prefix` and `text` as one field, quoted if need be. A field that a spreadsheet would run
 * as a formula gets an apostrophe in front. */
void mf_csv_write_text(FILE *file, const char *prefix, const char *text);

#endif
