#include "flowsolver/grid/cell_table.h"

#include <string.h>
#include <strings.h>

#include "flowsolver/io/table_file.h"
#include "protocol/base/memory.h"
#include "protocol/settings/unit_mistakes.h"

struct mf_cell_table {
    mf_value *setting;
    const mf_grid *grid;
    const char *const *names;
    int *column; /* for each name, or -1 */
    mf_table_file file;
};

static void diagnose_header(const mf_cell_table *table, const char *heading, const char *fault,
                            const char *name)
{
    const mf_table_file *file = &table->file;
    char line[MF_NUMBER_SIZE] = "";
    if (file->text)
        mf_append(line, sizeof line, ":%d", file->csv.lines[0]);
    mf_diagnose(table->setting, "%s%s: '%s' %s '%s'", file->path, line, heading, fault, name);
}

/* Upper and lower case matter only where they tell names apart. */
static int find_name(const char *const *names, const char *name)
{
    int found = mf_name_index(names, name);
    for (int k = 0; found < 0 && names[k]; k++)
        if (strcasecmp(names[k], name) == 0)
            found = k;
    return found;
}

static void match_columns(mf_cell_table *table)
{
    size_t n_names = 0;
    while (table->names[n_names])
        n_names++;
    table->column = mf_alloc(n_names, sizeof *table->column);
    for (size_t k = 0; k < n_names; k++)
        table->column[k] = -1;
    const mf_value *columns = table->file.columns;
    char wanted[1024] = "";
    bool any = false;
    for (size_t i = 0; i < columns->count; i++) {
        int k = find_name(table->names, mf_csv_split_heading(columns->items[i]->text).name);
        if (k < 0)
            continue;
        if (table->column[k] >= 0)
            diagnose_header(table, columns->items[i]->text, "is the second column for",
                            table->names[k]);
        table->column[k] = (int)i;
        any = true;
    }
    for (size_t k = 0; !any && k < n_names; k++)
        mf_append(wanted, sizeof wanted, "%s'%s'", k ? ", " : "", table->names[k]);
    if (!any)
        mf_diagnose(table->setting, "%s: it has none of %s", table->file.path, wanted);
}

/* A misspelt heading must not silently leave the default in place of the user's values. */
static void check_other_columns(const mf_cell_table *table)
{
    static const char *const places[] = {"",   "cell", "x",  "y",      "z", "r",
                                         "cx", "cy",   "cz", "volume", NULL};
    const mf_value *columns = table->file.columns;
    char unused[512] = "";
    for (size_t i = 0; i < columns->count; i++) {
        mf_csv_heading heading = mf_csv_split_heading(columns->items[i]->text);
        if (find_name(table->names, heading.name) >= 0 || find_name(places, heading.name) >= 0)
            continue;
        for (int k = 0; table->names[k]; k++)
            if (table->column[k] < 0 && strlen(table->names[k]) > 6 &&
                mf_edit_distance(heading.name, table->names[k]) == 1)
                diagnose_header(table, heading.name, "looks like a misspelling of",
                                table->names[k]);
        mf_append(unused, sizeof unused, "%s'%s'", *unused ? ", " : "", heading.name);
    }
    if (!*unused)
        return;
    char *note = mf_format("%s: these columns are not used: %s", table->file.path, unused);
    mf_push(table->grid->notes, mf_value_text(note));
    free(note);
}

static bool is_hdf5(const char *path)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    return H5Fis_hdf5(path) > 0;
}

mf_cell_table *mf_cell_table_open(mf_value *file, const mf_grid *grid, const char *const *names)
{
    const char *path = mf_as_path(file);
    if (!grid || !mf_is_valid(file))
        return NULL;
    mf_cell_table *table = mf_alloc(1, sizeof *table);
    *table = (mf_cell_table){.setting = file, .grid = grid, .names = names};
    table->file = (mf_table_file){
        .path = path, .n_rows = (size_t)grid->n_global_cells, .columns = mf_value_new(MF_LIST)};
    mf_error error;
    if (is_hdf5(path) ? mf_hdf5_table_open(&table->file, &error)
                      : mf_csv_table_open(&table->file, names, &error)) {
        match_columns(table);
        check_other_columns(table);
    } else {
        mf_diagnose(file, "%s", error.text);
    }
    if (mf_is_valid(file))
        return table;
    mf_cell_table_close(table);
    return NULL;
}

void mf_cell_table_close(mf_cell_table *table)
{
    if (!table)
        return;
    if (table->file.hdf5 > 0)
        H5Fclose(table->file.hdf5);
    mf_csv_clear(&table->file.csv);
    free(table->file.text);
    mf_value_free(table->file.columns);
    free(table->column);
    free(table);
}

static int column_of(const mf_cell_table *table, const char *name)
{
    int k = mf_name_index(table->names, name);
    return k < 0 ? -1 : table->column[k];
}

bool mf_cell_table_has(const mf_cell_table *table, const char *name)
{
    return column_of(table, name) >= 0;
}

static void blame_row(const mf_cell_table *table, size_t row, const char *fault)
{
    const mf_table_file *file = &table->file;
    if (file->text)
        mf_diagnose(table->setting, "%s:%d: %s", file->path, file->csv.lines[row + 1], fault);
    else
        mf_diagnose(table->setting, "%s: at index %zu: %s", file->path, row, fault);
}

void mf_cell_table_blame(const mf_cell_table *table, mf_index cell, const char *fault)
{
    blame_row(table, (size_t)table->grid->file_index[cell], fault);
}

static bool check_range(const mf_cell_table *table, const char *name, const double *rows,
                        mf_quantity quantity, mf_range range)
{
    for (size_t row = 0; row < table->file.n_rows; row++) {
        mf_error cause;
        if (mf_is_in_range(rows[row], quantity, range, &cause))
            continue;
        mf_suggest_units(rows[row], quantity, range, &cause);
        char *fault = mf_format("%s: %s", name, cause.text);
        blame_row(table, row, fault);
        free(fault);
        return false;
    }
    return true;
}

static bool read_rows(const mf_table_file *file, int column, mf_quantity quantity, double *rows,
                      mf_error *error)
{
    return (file->text ? mf_csv_table_read : mf_hdf5_table_read)(file, column, quantity, rows,
                                                                 error);
}

bool mf_cell_table_reads_as(const mf_cell_table *table, const char *name, mf_quantity quantity)
{
    int column = column_of(table, name);
    double *rows = mf_alloc(table->file.n_rows, sizeof *rows);
    mf_error unheeded;
    bool reads = column >= 0 && read_rows(&table->file, column, quantity, rows, &unheeded);
    free(rows);
    return reads;
}

double *mf_cell_table_column(const mf_cell_table *table, const char *name, mf_quantity quantity,
                             mf_range range)
{
    int column = column_of(table, name);
    if (column < 0)
        return NULL;
    const mf_table_file *file = &table->file;
    double *rows = mf_alloc(file->n_rows, sizeof *rows), *values = NULL;
    mf_error error;
    if (!read_rows(file, column, quantity, rows, &error)) {
        mf_diagnose(table->setting, "%s", error.text);
    } else if (check_range(table, name, rows, quantity, range)) {
        values = mf_alloc(table->grid->n_cells, sizeof *values);
        for (mf_index cell = 0; cell < table->grid->n_cells; cell++)
            values[cell] = rows[table->grid->file_index[cell]];
    }
    free(rows);
    return values;
}
