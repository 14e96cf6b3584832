#include <string.h>

#include "flowsolver/io/table_file.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/unit_mistakes.h"
#include "protocol/text/text_file.h"

/* Rows that were sorted by another column would go to the wrong cells. */
static bool check_numbering(const mf_csv *csv, mf_error *error)
{
    int column = -1;
    if (!mf_csv_find(csv, "cell", &column, error))
        return false;
    double first = column >= 0 && strtod(mf_csv_field(csv, 0, column), NULL) == 1;
    for (size_t row = 0; column >= 0 && row < csv->n_rows; row++) {
        const char *field = mf_csv_field(csv, row, column);
        if (strtod(field, NULL) != first + (double)row)
            return mf_fail(error, MF_BAD_INPUT,
                           "%s:%d: cell: expected %.0f, not '%.20s': rows must be in the mesh's "
                           "order",
                           csv->file, csv->lines[row + 1], first + (double)row, field);
    }
    return true;
}

bool mf_csv_table_open(mf_table_file *file, const char *const *names, mf_error *error)
{
    mf_csv *csv = &file->csv;
    file->text = mf_text_file_read(file->path, MF_CSV_MAX_BYTES, error);
    if (!file->text || !mf_csv_parse_headed(file->text, file->path, names, csv, error))
        return false;
    if (csv->n_rows != file->n_rows)
        return mf_fail(error, MF_BAD_INPUT,
                       "%s:%d: the table has %zu rows, and the mesh %zu cells%s", file->path,
                       csv->lines[csv->n_rows > file->n_rows ? file->n_rows + 1 : csv->n_rows],
                       csv->n_rows, file->n_rows,
                       csv->n_rows == file->n_rows + 1
                           ? "; if one holds units, put them in the header, as in 'name [m]'"
                           : "");
    for (size_t i = 0; i < csv->n_columns; i++)
        mf_push(file->columns, mf_value_text(csv->fields[i]));
    return check_numbering(csv, error);
}

/* The decimal comma, or 0 if there is none. It is found from all the columns, so that 2.650 beside
 * 0,21 is not taken for a decimal. */
static char decimal_comma_of(const mf_csv *csv)
{
    for (size_t k = csv->n_columns; k < (csv->n_rows + 1) * csv->n_columns; k++) {
        const char *field = csv->fields[k];
        if (!field[strspn(field, "0123456789+-eE,")] && strchr(field, ','))
            return ',';
    }
    return 0;
}

/* A bare number has the column's unit. */
static bool parse_field(char *text, const char *unit, mf_quantity quantity, double *number,
                        mf_error *cause)
{
    if (!*text)
        return mf_fail(cause, MF_BAD_INPUT, "the field is empty");
    if (!*unit && mf_is_bare_number(text, number))
        return mf_is_plausible(*number, quantity, cause);
    return mf_parse_field(text, unit, quantity, number, cause);
}

bool mf_csv_table_read(const mf_table_file *file, int column, mf_quantity quantity, double *values,
                       mf_error *error)
{
    const mf_csv *csv = &file->csv;
    mf_csv_heading heading = mf_csv_split_heading(csv->fields[column]);
    char text[MF_CSV_NUMBER_SIZE], decimal_mark = decimal_comma_of(csv);
    mf_error cause;
    bool ok = mf_convert_to_si(NULL, 0, heading.unit, quantity, &cause);
    size_t row = 0;
    for (; ok && row < csv->n_rows; row++)
        ok = mf_csv_number_text(csv, mf_csv_field(csv, row, column), &decimal_mark, text, &cause) &&
             parse_field(text, heading.unit, quantity, &values[row], &cause);
    return ok || mf_fail(error, MF_BAD_INPUT, "%s:%d: %s: %s", file->path, csv->lines[row],
                         heading.name, cause.text);
}
