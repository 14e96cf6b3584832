#include "protocol/text/csv.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "protocol/base/memory.h"
#include "protocol/base/text.h"

/* Short rows are padded with empty fields. This limits the memory that the padding may take. */
enum { SPARE_FIELDS = 1 << 22 };

static const char digits[] = "0123456789";

typedef struct {
    char *at;
    int line;
    char separator;
    bool row_ended, open_quote;
} scanner;

/* What marks the header. */
typedef struct {
    const char *const *names;
    bool with_units;
} landmarks;

/* Bytes of white space at `at`, the no-break space included. */
static size_t blank_size(const char *at, char separator)
{
    if (*at == ' ' || (*at == '\t' && separator != '\t'))
        return 1;
    return at[0] == '\xc2' && at[1] == '\xa0' ? 2 : 0;
}

static char *skip_blanks(char *at, char separator)
{
    for (size_t size = 0; (size = blank_size(at, separator));)
        at += size;
    return at;
}

/* Moves the quoted text to `to`, and returns its end there. */
static char *unquote(scanner *s, char *to)
{
    for (s->at++; *s->at; s->at++) {
        if (*s->at == '"' && *++s->at != '"')
            return to;
        s->line += *s->at == '\n';
        *to++ = *s->at;
    }
    s->open_quote = true;
    return to;
}

static const char *next_field(scanner *s)
{
    char *field = s->at = skip_blanks(s->at, s->separator);
    char *end = *s->at == '"' ? unquote(s, field) : field;
    while (*s->at && *s->at != '\n' && *s->at != s->separator)
        *end++ = *s->at++;
    s->row_ended = *s->at != s->separator;
    s->line += *s->at == '\n';
    s->at += *s->at != '\0';
    *end = '\0';
    field = skip_blanks(field, '\0');
    end = field;
    for (char *at = field; *at; at = skip_blanks(at, '\0'))
        end = ++at;
    *end = '\0';
    return field;
}

mf_csv_heading mf_csv_split_heading(const char *field)
{
    mf_csv_heading heading = {0};
    size_t length = strlen(field), open = strcspn(field, "[(");
    /* A field with a separator in it is really a line that was split at the wrong one. */
    if (open < length && field[length - 1] == (field[open] == '[' ? ']' : ')') &&
        !strpbrk(field, ",;\t")) {
        const char *unit = field + open + 1 + strspn(field + open + 1, " ");
        const char *end = field + length - 1;
        while (end > unit && end[-1] == ' ')
            end--;
        snprintf(heading.unit, sizeof heading.unit, "%.*s", (int)(end - unit), unit);
        for (length = open; length > 0 && field[length - 1] == ' ';)
            length--;
    }
    snprintf(heading.name, sizeof heading.name, "%.*s", (int)length, field);
    for (char *space = heading.name; (space = strchr(space, ' '));)
        *space = '_';
    return heading;
}

static bool is_landmark(const char *field, const landmarks *marks)
{
    mf_csv_heading heading = mf_csv_split_heading(field);
    for (const char *const *name = marks->names; *name; name++)
        if (strcasecmp(marks->with_units ? heading.name : field, *name) == 0)
            return true;
    return false;
}

static bool line_has(const char *line, char separator, const landmarks *marks)
{
    char *copy = mf_format("%.*s", (int)strcspn(line, "\n"), line);
    scanner s = {.at = copy, .separator = separator};
    bool found = false;
    while (!found && !s.row_ended)
        found = is_landmark(next_field(&s), marks);
    free(copy);
    return found;
}

static void skip_line(scanner *s)
{
    s->at += strcspn(s->at, "\n");
    s->at += *s->at != '\0';
    s->line++;
}

static bool find_header(scanner *s, const landmarks *marks)
{
    for (; *s->at; skip_line(s))
        for (const char *separator = ",;\t"; *s->at != '#' && *separator; separator++)
            if (line_has(s->at, *separator, marks)) {
                s->separator = *separator;
                return true;
            }
    return false;
}

static void store(mf_csv *table, size_t place, const char *field)
{
    table->fields = mf_grow(table->fields, &table->field_capacity, place + 1, sizeof(char *));
    table->fields[place] = field;
}

static void store_line(mf_csv *table, size_t place, int line)
{
    table->lines = mf_grow(table->lines, &table->line_capacity, place + 1, sizeof(int));
    table->lines[place] = line;
}

static bool read_row(scanner *s, mf_csv *table, mf_error *error)
{
    size_t first = (table->n_rows + 1) * table->n_columns, count = 0;
    int line = s->line;
    bool blank = true;
    for (s->row_ended = false; !s->row_ended; count++) {
        const char *field = next_field(s);
        blank = blank && !*field;
        if (count < table->n_columns)
            store(table, first + count, field);
        else if (*field)
            return mf_fail(error, MF_BAD_INPUT, "%s:%d: more fields than the header's %zu",
                           table->file, line, table->n_columns);
    }
    if (s->open_quote)
        return mf_fail(error, MF_BAD_INPUT, "%s:%d: a quote is never closed", table->file, line);
    if (blank)
        return true;
    for (; count < table->n_columns; count++)
        store(table, first + count, "");
    store_line(table, ++table->n_rows, line);
    return true;
}

static bool lacks_header(const char *file, const char *const *names, mf_error *error)
{
    char list[1024] = "";
    for (int k = 0; names[k]; k++)
        mf_append(list, sizeof list, "%s'%s'",
                  k == 0         ? ""
                  : names[k + 1] ? ", "
                                 : " or ",
                  names[k]);
    return mf_fail(error, MF_BAD_INPUT, "%s:1: no header with a column %s", file, list);
}

/* For a table that is not separated by semicolons. Its commas are decimal commas only if no number
 * has a point, and some number's comma cannot be a thousands separator. */
static bool shows_decimal_commas(const mf_csv *table)
{
    bool shown = false;
    for (size_t k = table->n_columns; k < (table->n_rows + 1) * table->n_columns; k++) {
        const char *field = table->fields[k] + (*table->fields[k] == '-');
        size_t whole = strspn(field, digits);
        size_t fraction = whole && field[whole] ? strspn(field + whole + 1, digits) : 0;
        if (fraction && field[whole] == '.')
            return false;
        if (fraction && field[whole] == ',')
            shown |= fraction != 3 || whole > 3 || *field == '0';
    }
    return shown;
}

static bool read_header(scanner *s, mf_csv *table, mf_error *error)
{
    table->separator = s->separator;
    store_line(table, 0, s->line);
    while (!s->row_ended && table->n_columns < MF_CSV_MAX_COLUMNS)
        store(table, table->n_columns++, next_field(s));
    if (!s->row_ended)
        return mf_fail(error, MF_BAD_INPUT, "%s:%d: more than the limit of %d columns", table->file,
                       *table->lines, MF_CSV_MAX_COLUMNS);
    return !s->open_quote || mf_fail(error, MF_BAD_INPUT, "%s:%d: a quote is never closed",
                                     table->file, *table->lines);
}

static bool parse(char *text, const char *file, const landmarks *marks, mf_csv *table,
                  mf_error *error)
{
    scanner s = {.line = 1};
    s.at = text;
    *table = (mf_csv){.file = file};
    if (!find_header(&s, marks))
        return lacks_header(file, marks->names, error);
    if (!read_header(&s, table, error))
        return false;
    while (*s.at) {
        if (table->n_rows * table->n_columns > (size_t)(s.at - text) + SPARE_FIELDS)
            return mf_fail(error, MF_BAD_INPUT, "%s:%d: the rows are far shorter than the header",
                           file, s.line);
        if (*s.at == '#' && !isupper((unsigned char)s.at[1])) /* a spreadsheet's #N/A is a field */
            skip_line(&s);
        else if (!read_row(&s, table, error))
            return false;
    }
    table->takes_decimal_commas = s.separator == ';' || shows_decimal_commas(table);
    return true;
}

bool mf_csv_parse(char *text, const char *file, const char *landmark, mf_csv *table,
                  mf_error *error)
{
    const char *const names[] = {landmark, NULL};
    return parse(text, file, &(landmarks){names, false}, table, error);
}

bool mf_csv_parse_headed(char *text, const char *file, const char *const *names, mf_csv *table,
                         mf_error *error)
{
    return parse(text, file, &(landmarks){names, true}, table, error);
}

void mf_csv_clear(mf_csv *table)
{
    free(table->fields);
    free(table->lines);
    *table = (mf_csv){0};
}

static bool find_by(int (*compare)(const char *, const char *), const mf_csv *table,
                    const char *name, int *column, mf_error *error)
{
    *column = -1;
    for (size_t i = 0; i < table->n_columns; i++) {
        if (compare(table->fields[i], name) != 0)
            continue;
        if (*column >= 0)
            return mf_fail(error, MF_BAD_INPUT, "%s:%d: two columns are called '%s'", table->file,
                           table->lines[0], name);
        *column = (int)i;
    }
    return true;
}

static int compare_heading(const char *field, const char *name)
{
    return strcmp(mf_csv_split_heading(field).name, name);
}

static int compare_heading_in_any_case(const char *field, const char *name)
{
    return strcasecmp(mf_csv_split_heading(field).name, name);
}

bool mf_csv_find(const mf_csv *table, const char *name, int *column, mf_error *error)
{
    int (*const ways[])(const char *, const char *) = {strcmp, strcasecmp, compare_heading,
                                                       compare_heading_in_any_case};
    *column = -1;
    for (size_t k = 0; k < MF_COUNT(ways) && *column < 0; k++)
        if (!find_by(ways[k], table, name, column, error))
            return false;
    return true;
}

/* A file with both points and commas may have thousands separators, so it is refused. */
bool mf_csv_number_text(const mf_csv *table, const char *field, char *decimal_mark,
                        char text[MF_CSV_NUMBER_SIZE], mf_error *cause)
{
    if (strlen(field) >= MF_CSV_NUMBER_SIZE || strchr(field, '\n'))
        return mf_fail(cause, MF_BAD_INPUT, "expected a number, not a long text");
    snprintf(text, MF_CSV_NUMBER_SIZE, "%s", field);
    for (char *mark = text; table->takes_decimal_commas && (mark = strpbrk(mark, ".,")); mark++) {
        if (*decimal_mark && *decimal_mark != *mark)
            return mf_fail(cause, MF_BAD_INPUT, "'%s': the file mixes decimal points and commas",
                           text);
        *decimal_mark = *mark;
        *mark = '.';
    }
    return true;
}
