#include "orchestrator/study/table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "orchestrator/formats/json.h"
#include "protocol/base/files.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/results/csv_field.h"

static const char *const names[] = {"member", "name", "balance", NULL};
static const char *const outcomes[] = {"status",
                                       "message",
                                       "cells",
                                       "time",
                                       "steps",
                                       "steps_wasted",
                                       "newton",
                                       "newton_wasted",
                                       "linear_iterations",
                                       "flash_states",
                                       "flash_iterations",
                                       NULL};
static const char *const clocks[] = {"total",  "flash",  "wire", "assembly",
                                     "linear", "output", NULL};

bool mf_study_table_has_column(const char *name)
{
    return mf_name_index(names, name) >= 0 || mf_name_index(outcomes, name) >= 0;
}

char *mf_study_label(const mf_value *value)
{
    if (value->kind == MF_TEXT)
        return mf_copy_text(value->text);
    char *text = mf_json_text(value), *end = text;
    for (const char *letter = text; *letter; letter++) {
        if (*letter != '\n')
            *end++ = *letter;
        else
            letter += strspn(letter + 1, " ");
    }
    *end = '\0';
    return text;
}

static void write_field(FILE *out, const mf_value *value)
{
    fputc(',', out);
    if (!value || value->kind == MF_NULL)
        return;
    char *label = mf_study_label(value);
    if (value->kind == MF_INTEGER || value->kind == MF_REAL)
        fputs(label, out);
    else
        mf_csv_write_text(out, "", label);
    free(label);
}

static void write_header(FILE *out, const mf_value *point)
{
    fputs("member,name", out);
    for (size_t i = 0; i < point->count; i++) {
        fputc(',', out);
        mf_csv_write_text(out, "", point->items[i]->key);
    }
    for (const char *const *name = outcomes; *name; name++)
        fprintf(out, ",%s", *name);
    fputs(",balance", out);
    for (const char *const *name = clocks; *name; name++)
        fprintf(out, ",seconds_%s", *name);
    fputc('\n', out);
}

static const mf_value *largest(const mf_value *numbers)
{
    const mf_value *found = NULL;
    for (size_t i = 0; numbers && i < numbers->count; i++)
        if (!found ||
            fabs(mf_value_number(numbers->items[i], INFINITY)) > fabs(mf_value_number(found, NAN)))
            found = numbers->items[i];
    return found;
}

static void write_row(FILE *out, const mf_member *member, const mf_value *record)
{
    fprintf(out, "%s,", member->folder);
    mf_csv_write_text(out, "", member->name);
    for (size_t i = 0; i < member->point->count; i++)
        write_field(out, member->point->items[i]);
    for (const char *const *name = outcomes; *name; name++)
        write_field(out, mf_find(record, *name));
    write_field(out, largest(mf_find(record, "balance")));
    for (const char *const *name = clocks; *name; name++)
        write_field(out, mf_find(mf_find(record, "seconds"), *name));
    fputc('\n', out);
}

bool mf_study_table_write(const char *folder, const mf_study_plan *plan, const mf_value *records,
                          mf_error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return mf_fail(error, MF_FAILED, "out of memory");
    write_header(out, plan->members[0].point);
    for (size_t i = 0; i < plan->count; i++)
        write_row(out, &plan->members[i], records->items[i]);
    fclose(out);
    char *path = mf_format("%s/study.csv", folder);
    bool ok = mf_file_replace(path, text, size, error);
    free(path);
    free(text);
    return ok;
}
