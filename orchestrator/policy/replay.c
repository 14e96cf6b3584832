#include "orchestrator/policy/replay.h"

#include <math.h>
#include <string.h>

#include "orchestrator/formats/yaml.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/text/text_file.h"

enum { LONGEST_LOG = 1 << 30 };

static const char *const places[] = {"step", "iteration", "t", "dt"};
static const char *const choices[] = {"action",    "equilibrate",     "specification",
                                      "tolerance", "iteration_limit", "method"};
static const char residual_prefix[] = "residual_";

/* Empty if there is no such column. */
static const char *field(const mf_csv *table, size_t row, const char *name)
{
    int column = -1;
    mf_error unheeded;
    return mf_csv_find(table, name, &column, &unheeded) && column >= 0
               ? mf_csv_field(table, row, column)
               : "";
}

/* NaN if the text is not a number. */
static double number(const char *text)
{
    char *end = NULL;
    double value = strtod(text, &end);
    return end > text && !*end ? value : NAN;
}

static bool has_columns(const mf_csv *table, const char *const *names, size_t count,
                        mf_error *error)
{
    for (size_t k = 0; k < count; k++) {
        int column = -1;
        if (!mf_csv_find(table, names[k], &column, error))
            return false;
        if (column < 0)
            return mf_fail(error, MF_BAD_INPUT,
                           "%s: has no column '%s'; give a run's iterations.csv", table->file,
                           names[k]);
    }
    return true;
}

static bool read_decision(const mf_csv *table, size_t row, mf_decision *decision, mf_error *error)
{
    mf_value *keys = mf_value_new(MF_MAP);
    for (size_t k = 0; k < MF_COUNT(choices); k++) {
        const char *text = field(table, row, choices[k]);
        double value = number(text);
        mf_value *item = NULL;
        if (strcmp(choices[k], "equilibrate") == 0 && (value == 0 || value == 1))
            item = mf_value_flag(value == 1);
        else
            item = isnan(value) ? mf_value_text(text) : mf_value_real(value);
        mf_value_locate(mf_put(keys, choices[k], item), table->file, table->lines[row + 1]);
    }
    bool ok = mf_decision_amend(decision, keys, error);
    mf_value_free(keys);
    return ok;
}

bool mf_replay_open(mf_replay *replay, const char *path, mf_error *error)
{
    mf_csv *table = &replay->table;
    replay->text = mf_text_file_read(path, LONGEST_LOG, error);
    bool ok = replay->text && mf_csv_parse(replay->text, path, "iteration", table, error) &&
              has_columns(table, places, MF_COUNT(places), error) &&
              has_columns(table, choices, MF_COUNT(choices), error);
    /* A bad row is better found before the run than hours into it. */
    for (size_t row = 0; ok && row < table->n_rows; row++) {
        mf_decision decision = {0};
        ok = read_decision(table, row, &decision, error);
    }
    return ok;
}

void mf_replay_close(mf_replay *replay)
{
    mf_csv_clear(&replay->table);
    free(replay->text);
}

void mf_replay_skip(mf_replay *replay, int64_t steps)
{
    while (replay->next < replay->table.n_rows &&
           number(field(&replay->table, replay->next, "step")) < (double)steps)
        replay->next++;
}

static bool agrees(const mf_replay *replay, const char *name, double found, mf_error *error)
{
    const mf_csv *table = &replay->table;
    const char *logged = field(table, replay->next, name);
    char text[MF_NUMBER_SIZE];
    return number(logged) == found ||
           mf_fail(error, MF_BAD_INPUT,
                   "%s:%d: row %zu does not fit this run: its %s is %.40s, and the run's is %s",
                   table->file, table->lines[replay->next + 1], replay->next + 1, name, logged,
                   mf_number_text(found, text));
}

static bool fits(const mf_replay *replay, const mf_report *report, mf_error *error)
{
    const mf_csv *table = &replay->table;
    const double found[] = {(double)report->step, report->iteration, report->time, report->dt};
    bool ok = true;
    for (size_t k = 0; ok && k < MF_COUNT(places); k++)
        ok = agrees(replay, places[k], found[k], error);
    int balance = 0;
    for (size_t k = 0; ok && k < table->n_columns && balance < report->n_equations; k++)
        if (strncmp(table->fields[k], residual_prefix, strlen(residual_prefix)) == 0)
            ok = agrees(replay, table->fields[k], report->residual[balance++], error);
    return ok;
}

bool mf_replay_decide(mf_replay *replay, const mf_report *report, mf_decision *decision,
                      mf_error *error)
{
    if (replay->next == replay->table.n_rows)
        return mf_fail(error, MF_BAD_INPUT,
                       "%s: the log ends with row %zu, and the run goes on from t = %.10g s",
                       replay->table.file, replay->next, report->time);
    return fits(replay, report, error) &&
           read_decision(&replay->table, replay->next++, decision, error);
}

bool mf_replay_wells(const mf_replay *replay, mf_value **wells, mf_error *error)
{
    const mf_csv *table = &replay->table;
    const char *text = replay->next < table->n_rows ? field(table, replay->next, "wells") : "";
    if (!*text)
        return true;
    *wells = mf_yaml_parse(text, "wells", false, error);
    return *wells || mf_fail(error, MF_BAD_INPUT, "%s:%d: row %zu: %s", table->file,
                             table->lines[replay->next + 1], replay->next + 1, error->text);
}
