#include "orchestrator/flash/states.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "protocol/base/memory.h"
#include "protocol/settings/units.h"

static const double sum_tolerance = 1e-6;

typedef struct {
    int index; /* -1 if the table has none */
    mf_csv_heading heading;
    mf_quantity quantity;
} column;

typedef struct {
    const mf_csv *table;
    column p, thermal, fraction[MF_MAX_COMPONENTS];
    bool by_mass;      /* the columns hold mass fractions */
    int remainder;     /* the component that has no column, or -1 */
    char decimal_mark; /* 0 until one has been seen */
    mf_error *error;
} reader;

static bool lacks(const reader *r, const char *columns)
{
    return mf_fail(r->error, MF_BAD_INPUT, "%s:%d: no column %s", r->table->file,
                   r->table->lines[0], columns);
}

static bool blame(const reader *r, size_t line_index, const column *at, const mf_error *cause)
{
    return mf_fail(r->error, MF_BAD_INPUT, "%s:%d: %s: %s", r->table->file,
                   r->table->lines[line_index], at->heading.name, cause->text);
}

static bool find_column(reader *r, const char *name, mf_quantity quantity, column *found)
{
    *found = (column){.quantity = quantity};
    if (!mf_csv_find(r->table, name, &found->index, r->error))
        return false;
    if (found->index < 0)
        return true;
    const char *field = r->table->fields[found->index];
    if (strcasecmp(field, name) == 0) /* a component's name may end in brackets */
        snprintf(found->heading.name, sizeof found->heading.name, "%s", field);
    else
        found->heading = mf_csv_split_heading(field);
    return true;
}

/* Whether the column is named exactly for another component. Column names match in any letter case,
 * but z_CO must not be read for Co if the fluid also has CO. */
static bool names_another_component(const char *name, const mf_fluid_info *fluid, int component)
{
    for (int i = 0; i < fluid->n_components; i++)
        if (i != component && strcmp(name + strlen("z_"), fluid->components[i]) == 0)
            return true;
    return false;
}

/* Returns how many components have a column, or -1 after an error. */
static int find_fractions_by(reader *r, char symbol, const mf_fluid_info *fluid)
{
    int count = 0;
    r->remainder = -1;
    for (int i = 0; i < fluid->n_components; i++) {
        char name[MF_NAME_SIZE + 2];
        column *found = &r->fraction[i];
        snprintf(name, sizeof name, "%c_%s", symbol, fluid->components[i]);
        if (!find_column(r, name, MF_UNITLESS, found))
            return -1;
        if (found->index >= 0 && !names_another_component(found->heading.name, fluid, i)) {
            count++;
            continue;
        }
        *found = (column){.index = -1};
        snprintf(found->heading.name, sizeof found->heading.name, "%s", name);
        r->remainder = i;
    }
    return count;
}

/* Prefers mole fractions. If the table has enough of them, its mass fractions are ignored. */
static bool find_fractions(reader *r, const mf_fluid_info *fluid)
{
    int enough = fluid->n_components - 1, count = find_fractions_by(r, 'z', fluid);
    if (count == 0 && enough > 0) {
        count = find_fractions_by(r, 'w', fluid);
        r->by_mass = count != 0;
        if (count == 0)
            find_fractions_by(r, 'z', fluid);
    }
    if (count < 0 || count >= enough)
        return count >= 0;
    char missing[1024] = "";
    for (int i = 0; i < fluid->n_components; i++)
        if (r->fraction[i].index < 0)
            mf_append(missing, sizeof missing, "%s'%s'", *missing ? " or " : "",
                      r->fraction[i].heading.name);
    mf_append(missing, sizeof missing, "; only one component may be left out");
    return lacks(r, missing);
}

/* Converts `text` to SI by its column's unit. An enthalpy may be per mass. */
static bool parse(const char *text, const column *at, double *number, bool *per_mass,
                  mf_error *cause)
{
    mf_error unheeded;
    if (mf_parse_field(text, at->heading.unit, at->quantity, number, cause))
        return true;
    if (at->quantity != MF_MOLAR_ENTHALPY)
        return false;
    *per_mass = true;
    return mf_parse_field(text, at->heading.unit, MF_SPECIFIC_ENTHALPY, number, &unheeded);
}

static bool check_unit(const reader *r, const column *at)
{
    double number = 0;
    bool per_mass = false;
    mf_error cause;
    return parse("1", at, &number, &per_mass, &cause) || blame(r, 0, at, &cause);
}

static bool gives_heat_otherwise(const reader *r)
{
    static const char *const names[] = {"temperature", "h", "enthalpy"};
    int index = -1;
    mf_error unheeded;
    for (size_t k = 0; k < MF_COUNT(names) && index < 0; k++)
        mf_csv_find(r->table, names[k], &index, &unheeded);
    return index >= 0;
}

static bool find_columns(reader *r, const mf_states *states)
{
    bool by_T = states->holds_T;
    if (!find_column(r, "p", MF_PRESSURE, &r->p) ||
        (r->p.index < 0 && !find_column(r, "pressure", MF_PRESSURE, &r->p)))
        return false;
    mf_quantity quantity = by_T ? MF_TEMPERATURE : MF_MOLAR_ENTHALPY;
    if (!find_column(r, by_T ? "T" : "h", quantity, &r->thermal))
        return false;
    /* A column "t" is time, not temperature, if its unit is no temperature's or, lacking a unit, if
     * another column gives the temperature or the enthalpy. */
    const mf_csv_heading *heading = &r->thermal.heading;
    bool is_time = strcmp(heading->name, "t") == 0 &&
                   (*heading->unit ? !check_unit(r, &r->thermal) : gives_heat_otherwise(r));
    if ((r->thermal.index < 0 || is_time) &&
        !find_column(r, by_T ? "temperature" : "enthalpy", quantity, &r->thermal))
        return false;
    if (r->thermal.index < 0)
        return lacks(r, by_T ? "'T', which --spec pT needs" : "'h', which --spec ph needs");
    bool ok =
        find_fractions(r, states->fluid) && check_unit(r, &r->p) && check_unit(r, &r->thermal);
    for (int i = 0; ok && i < states->fluid->n_components; i++)
        ok = check_unit(r, &r->fraction[i]);
    return ok;
}

/* An empty field is NaN. */
static bool read_number(reader *r, size_t row, const column *at, double *number, bool *per_mass)
{
    char text[MF_CSV_NUMBER_SIZE];
    const char *field = mf_csv_field(r->table, row, at->index);
    mf_error cause;
    *number = NAN;
    return (mf_csv_number_text(r->table, field, &r->decimal_mark, text, &cause) &&
            (!*text || parse(text, at, number, per_mass, &cause))) ||
           blame(r, row + 1, at, &cause);
}

/* Returns the problem, if there is one. */
static const char *normalise(double *z, int count, int remainder)
{
    double sum = 0;
    for (int i = 0; i < count; i++) {
        if (!isfinite(z[i]))
            return "a fraction is missing or not finite";
        if (z[i] < 0)
            return "a fraction is negative";
        sum += z[i];
    }
    if (remainder >= 0 && sum < 1) {
        z[remainder] = 1 - sum;
        return NULL;
    }
    /* Allows for rounding, so that three fractions of 0.333333 pass. */
    if (fabs(sum - 1) > sum_tolerance * (1 + 1e-6))
        return "fractions do not sum to 1";
    for (int i = 0; i < count; i++)
        z[i] /= sum;
    return NULL;
}

static const char *judge(const mf_states *states, size_t row)
{
    if (!(isfinite(states->p[row]) && states->p[row] > 0))
        return "p is not a positive number";
    if (states->holds_T)
        return isfinite(states->T[row]) && states->T[row] > 0 ? NULL : "T is not a positive number";
    return isfinite(states->h[row]) ? NULL : "h is missing or not finite";
}

static bool read_row(reader *r, mf_states *states, size_t row)
{
    int n_components = states->fluid->n_components;
    double *z = states->z + row * (size_t)n_components;
    states->T[row] = states->h[row] = NAN;
    bool per_mass = false;
    double *thermal = states->holds_T ? &states->T[row] : &states->h[row];
    bool ok = read_number(r, row, &r->p, &states->p[row], &per_mass) &&
              read_number(r, row, &r->thermal, thermal, &per_mass);
    for (int i = 0; ok && i < n_components; i++)
        ok = i == r->remainder || read_number(r, row, &r->fraction[i], &z[i], &per_mass);
    const char *problem = judge(states, row);
    states->problem[row] = problem ? problem : normalise(z, n_components, r->remainder);
    if (r->by_mass && !states->problem[row])
        mf_to_mole_fractions(states->fluid, z);
    if (per_mass)
        states->h[row] *= states->problem[row] ? NAN : mf_molar_mass(states->fluid, z);
    return ok;
}

bool mf_states_read(mf_states *states, const mf_csv *table, const mf_fluid_info *fluid,
                    bool holds_T, mf_error *error)
{
    size_t count = table->n_rows;
    *states =
        (mf_states){.fluid = fluid,
                    .holds_T = holds_T,
                    .count = count,
                    .problem = mf_alloc(count, sizeof(char *)),
                    .p = mf_alloc(count, sizeof(double)),
                    .T = mf_alloc(count, sizeof(double)),
                    .h = mf_alloc(count, sizeof(double)),
                    .z = mf_alloc(count * (size_t)fluid->n_components, sizeof(double)),
                    .values = mf_alloc(count * mf_array_rows(fluid, MF_VALUE), sizeof(double)),
                    .iterations = mf_alloc(count, sizeof(int))};
    reader r = {.table = table, .error = error};
    bool ok = find_columns(&r, states);
    for (size_t row = 0; ok && row < count; row++)
        ok = read_row(&r, states, row);
    return ok;
}

void mf_states_clear(mf_states *states)
{
    free(states->problem);
    free(states->p);
    free(states->T);
    free(states->h);
    free(states->z);
    free(states->values);
    free(states->iterations);
    *states = (mf_states){0};
}
