#include "orchestrator/flash/flash_table.h"

#include <stdint.h>
#include <string.h>

#include "orchestrator/flash/states.h"
#include "orchestrator/input/case.h"
#include "orchestrator/processes/pool_session.h"
#include "protocol/base/memory.h"
#include "protocol/settings/units.h"
#include "protocol/text/text_file.h"

enum { MAX_LINES = 20000000 };

typedef struct {
    const mf_flash_table_options *options;
    mf_value *fluid;
    char *text;
    mf_csv table;
    mf_fluid_info info; /* a copy that outlives the pool */
    mf_states states;
} task;

static bool read_input(task *t, mf_error *error)
{
    static const char *const pressures[] = {"p", "pressure", NULL};
    const char *path = t->options->states_path;
    t->fluid = mf_fluid_load(t->options->fluid_path, t->options->overrides, error);
    if (t->fluid)
        t->text =
            mf_text_file_read(strcmp(path, "-") ? path : "/dev/stdin", MF_CSV_MAX_BYTES, error);
    if (t->text && mf_line_at(t->text, SIZE_MAX) > MAX_LINES)
        return mf_fail(error, MF_BAD_INPUT, "%s: more than the limit of %d lines: split the table",
                       path, MAX_LINES);
    return t->text && mf_csv_parse_headed(t->text, path, pressures, &t->table, error);
}

static bool ask_pool(void *user, void *context, const mf_pool_options *options, mf_error *error)
{
    task *t = user;
    mf_pool *pool = mf_pool_open(context, options, t->fluid, error);
    if (!pool)
        return false;
    t->info = *mf_pool_fluid(pool);
    bool ok = mf_states_read(&t->states, &t->table, &t->info, t->options->holds_T, error) &&
              mf_states_solve(&t->states, pool, error);
    mf_pool_close(pool);
    return ok;
}

/* Adds the state and the fluid's range, if that is the row's problem. */
static void explain_range(const task *t, size_t row, char *text, size_t size)
{
    const mf_states *states = &t->states;
    if (strcmp(states->problem[row], mf_cell_status_names[MF_CELL_OUT_OF_RANGE]) != 0)
        return;
    mf_append(text, size, ": p = %g Pa, ", states->p[row]);
    if (states->holds_T)
        mf_append(text, size, "T = %g K", states->T[row]);
    else
        mf_append(text, size, "h = %g J/mol", states->h[row]);
    mf_append(text, size, " is outside the fluid's range, %g to %g Pa and %g to %g K",
              t->info.p_range[0], t->info.p_range[1], t->info.T_range[0], t->info.T_range[1]);
    mf_error hint = {0};
    const double *p = t->info.p_range, *T = t->info.T_range;
    if (states->p[row] < p[0])
        mf_suggest_units(states->p[row], MF_PRESSURE, (mf_range){p[0], p[1], false}, &hint);
    else if (states->holds_T && states->T[row] < T[0])
        mf_suggest_units(states->T[row], MF_TEMPERATURE, (mf_range){T[0], T[1], false}, &hint);
    mf_append(text, size, "%s", hint.text);
}

static bool all_answered(const task *t, mf_error *error)
{
    size_t failures = 0, first = 0;
    for (size_t row = 0; row < t->states.count; row++)
        if (t->states.problem[row] && failures++ == 0)
            first = row;
    if (failures == 0)
        return true;
    char detail[256] = "";
    explain_range(t, first, detail, sizeof detail);
    return mf_fail(error, MF_FAILED, "%s:%d: %s%s (no answer for %zu of %zu rows)", t->table.file,
                   t->table.lines[first + 1], t->states.problem[first], detail, failures,
                   t->states.count);
}

bool mf_flash_table(const mf_flash_table_options *options, FILE *out, mf_error *error)
{
    task *t = mf_alloc(1, sizeof *t);
    t->options = options;
    bool ok = read_input(t, error) && mf_pool_session(&options->pool, t->fluid, ask_pool, t, error);
    if (ok) {
        mf_states_write(&t->states, out);
        fflush(out);
        ok = all_answered(t, error);
    }
    mf_states_clear(&t->states);
    mf_csv_clear(&t->table);
    mf_value_free(t->fluid);
    free(t->text);
    free(t);
    return ok;
}
