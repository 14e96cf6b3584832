#include "flowsolver/model/wells/periods.h"

#include <string.h>

#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

double mf_as_rate(mf_value *value, mf_quantity molar, mf_quantity of_mass, bool *by_mass)
{
    *by_mass = mf_has_unit_of(value, of_mass);
    double rate = mf_as_number(value, *by_mass ? of_mass : molar, MF_NOT_NEGATIVE);
    if (*by_mass)
        mf_keep_unit(value, of_mass);
    return rate;
}

double *mf_read_starts(mf_value *schedule, size_t *count)
{
    *count = 1 + mf_as_list(schedule);
    double *starts = mf_alloc(*count, sizeof *starts);
    for (size_t k = 1; k < *count; k++) {
        mf_value *entry = schedule->items[k - 1];
        starts[k] = mf_get_number(entry, "time", MF_TIME, MF_NOT_NEGATIVE, MF_REQUIRED);
        if (k > 1 && starts[k] <= starts[k - 1])
            mf_diagnose(mf_find(entry, "time"), "must be later than the entry before, at %g s",
                        starts[k - 1]);
    }
    return starts;
}

static const char *pressure_limit_key(bool injects)
{
    return injects ? "max_pressure" : "min_pressure";
}

static void inherit(mf_value *map, const mf_value *last, const char *key)
{
    if (!mf_find(map, key) && mf_find(last, key))
        mf_put(map, key, mf_value_copy(mf_find(last, key)));
}

/* Copies into `map` the keys that it omits, from the `last` entry of its kind. */
static void complete(mf_value *map, const mf_value *last, bool injects)
{
    if (!mf_find(map, "pressure"))
        inherit(map, last, "rate");
    if (mf_find(map, "rate")) {
        inherit(map, last, pressure_limit_key(injects));
    } else {
        inherit(map, last, "pressure");
        inherit(map, last, "max_rate");
    }
    if (!mf_find(map, "enthalpy"))
        inherit(map, last, "temperature");
    if (mf_find(map, "composition") || mf_find(map, "mass_fractions"))
        return; /* one fluid's enthalpy says nothing of another's */
    if (!mf_find(map, "temperature"))
        inherit(map, last, "enthalpy");
    inherit(map, last, "composition");
    inherit(map, last, "mass_fractions");
}

/* NULL if there is no limit, or if the entry removes it. */
static mf_value *get_limit(mf_value *map, const char *key)
{
    mf_value *limit = mf_get(map, key);
    return limit && limit->kind == MF_TEXT && strcmp(limit->text, "none") == 0 ? NULL : limit;
}

static mf_control read_control(mf_value *map, bool injects, const mf_fluid_info *fluid)
{
    mf_control control = {.injects = injects, .rate = INFINITY};
    const char *limit_key = pressure_limit_key(injects);
    mf_value *rate = mf_get(map, "rate"), *max_rate = get_limit(map, "max_rate");
    mf_value *pressure = mf_get(map, "pressure"), *limit = get_limit(map, limit_key);
    if (rate && pressure)
        mf_diagnose(map, "give rate or pressure, and the other as a limit: %s or max_rate",
                    limit_key);
    else if (!rate && !pressure)
        mf_diagnose(map, "expected a rate or a pressure");
    else if (rate)
        mf_diagnose(max_rate, "limits a well that is held at a pressure, and this one has a rate");
    else
        mf_diagnose(limit, "limits a well that is held at a rate, and this one has a pressure");
    if (rate || max_rate)
        control.rate =
            mf_as_rate(rate ? rate : max_rate, MF_MOLAR_RATE, MF_MASS_RATE, &control.by_mass);
    if (pressure || limit)
        control.pressure = mf_read_pressure_of(map, pressure ? "pressure" : limit_key, fluid);
    if (injects)
        mf_read_content(map, fluid, &control.fluid);
    return control;
}

/* `last` holds the latest maps of production and of injection. */
static mf_control read_period(mf_value *entry, mf_control control, const mf_value *last[2],
                              const mf_fluid_info *fluid)
{
    mf_value *inject = mf_get(entry, "inject"), *produce = mf_get(entry, "produce");
    mf_value *map = inject ? inject : produce, *shut = mf_get(entry, "shut");
    bool injects = inject != NULL;
    if (inject && produce) {
        mf_diagnose(produce, "a well cannot both inject and produce");
    } else if (map && (!last[injects] || mf_is_valid(last[injects]))) {
        if (map->kind == MF_MAP)
            complete(map, last[injects], injects);
        control = read_control(map, injects, fluid);
        last[injects] = map;
    }
    if (shut)
        control.shut = mf_get_flag(entry, "shut", false);
    if (shut && !control.shut && !map && !last[0] && !last[1])
        mf_diagnose(shut, "the well has nothing to reopen to: give inject or produce");
    return control;
}

static bool sets_control(const mf_value *entry)
{
    return mf_find(entry, "inject") || mf_find(entry, "produce") || mf_find(entry, "shut");
}

void mf_read_periods(mf_well *well, mf_value *entry, const mf_fluid_info *fluid)
{
    mf_value *schedule = mf_get(entry, "schedule");
    const mf_value *last[2] = {NULL, NULL};
    well->starts = mf_read_starts(schedule, &well->n_periods);
    well->controls = mf_alloc(well->n_periods, sizeof *well->controls);
    if (well->n_periods == 1 && !sets_control(entry))
        mf_require(entry, "produce");
    well->controls[0] = read_period(entry, (mf_control){.shut = true}, last, fluid);
    for (size_t k = 1; schedule && k < well->n_periods; k++) {
        mf_value *change = schedule->items[k - 1];
        well->controls[k] = read_period(change, well->controls[k - 1], last, fluid);
        if (!sets_control(change))
            mf_diagnose(change, "expected inject, produce or shut");
    }
}
