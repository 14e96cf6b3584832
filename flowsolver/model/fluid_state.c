#include "flowsolver/model/fluid_state.h"

#include <strings.h>

#include "protocol/settings/unit_mistakes.h"

void mf_diagnose_range(mf_value *node, double number, mf_quantity quantity, const char *where,
                       const double range[2])
{
    const char *unit = mf_si_unit(quantity);
    mf_error cause;
    mf_error_set(&cause, MF_BAD_INPUT, "%g %s%s%s is outside the fluid's range, %g to %g %s",
                 number, unit, *where ? " at " : "", where, range[0], range[1], unit);
    if (!*where)
        mf_suggest_units(number, quantity, (mf_range){range[0], range[1], false}, &cause);
    mf_diagnose(node, "%s", cause.text);
}

static double read_in_range(mf_value *map, const char *key, mf_quantity quantity,
                            const double range[2])
{
    mf_value *node = mf_require(map, key);
    double number = mf_as_plausible(node, quantity, MF_POSITIVE);
    if (number < range[0] || number > range[1])
        mf_diagnose_range(node, number, quantity, "", range);
    return number;
}

double mf_read_pressure_of(mf_value *map, const char *key, const mf_fluid_info *fluid)
{
    return read_in_range(map, key, MF_PRESSURE, fluid->p_range);
}

double mf_read_temperature(mf_value *map, const mf_fluid_info *fluid)
{
    return read_in_range(map, "temperature", MF_TEMPERATURE, fluid->T_range);
}

int mf_component_named(const mf_fluid_info *fluid, mf_value *fraction)
{
    char names[512] = "";
    for (int i = 0; i < fluid->n_components; i++) {
        if (strcasecmp(fluid->components[i], fraction->key) == 0)
            return i;
        mf_append(names, sizeof names, "%s%s", i ? ", " : "", fluid->components[i]);
    }
    mf_diagnose(fraction, "unknown component; the fluid has %s", names);
    return -1;
}

mf_value *mf_get_fractions(mf_value *map, bool *by_mass)
{
    mf_value *moles = mf_get(map, "composition"), *masses = mf_get(map, "mass_fractions");
    if (moles && masses)
        mf_diagnose(masses, "takes the place of composition: give only one of them");
    *by_mass = masses && !moles;
    return moles ? moles : masses;
}

void mf_read_composition(mf_value *map, const mf_fluid_info *fluid, double *z)
{
    bool pure = fluid->n_components == 1, by_mass = false;
    mf_value *fractions = mf_get_fractions(map, &by_mass);
    if (!fractions && !pure)
        mf_require(map, "composition");
    for (int i = 0; i < fluid->n_components; i++)
        z[i] = pure && !fractions;
    if (fractions && fractions->kind != MF_MAP)
        mf_diagnose(fractions, "expected %s fractions by name, such as {%s: 1}",
                    by_mass ? "mass" : "mole", fluid->components[0]);
    if (!fractions || fractions->kind != MF_MAP)
        return;

    double sum = 0;
    for (size_t k = 0; k < fractions->count; k++) {
        int i = mf_component_named(fluid, fractions->items[k]);
        double fraction = mf_as_number(fractions->items[k], MF_UNITLESS, MF_FRACTION);
        if (i >= 0 && z[i] > 0)
            mf_diagnose(fractions->items[k], "%s is given twice", fluid->components[i]);
        if (i >= 0)
            z[i] = fraction;
        sum += fraction;
    }
    if (mf_is_valid(fractions) && fabs(sum - 1) > MF_SUM_SLACK)
        mf_diagnose(fractions, "the fractions sum to %g, not 1", sum);
    for (int i = 0; i < fluid->n_components; i++)
        z[i] /= sum;
    if (by_mass)
        mf_to_mole_fractions(fluid, z);
}

bool mf_is_gas(const mf_fluid_info *fluid, int phase)
{
    return fluid->role[phase] == MF_ROLE_GAS;
}

void mf_read_content(mf_value *map, const mf_fluid_info *fluid, mf_fluid_state *state)
{
    mf_value *enthalpy = mf_get(map, "enthalpy");
    state->T = enthalpy ? 0 : mf_read_temperature(map, fluid);
    mf_read_composition(map, fluid, state->z);
    if (!enthalpy)
        return;
    if (mf_get(map, "temperature"))
        mf_diagnose(enthalpy, "takes the place of temperature: give only one of them");
    if (!mf_has_unit_of(enthalpy, MF_SPECIFIC_ENTHALPY)) {
        state->h = mf_as_number(enthalpy, MF_MOLAR_ENTHALPY, MF_ANY);
        return;
    }
    /* A bare number is molar, also in the settings in force. */
    state->h =
        mf_as_number(enthalpy, MF_SPECIFIC_ENTHALPY, MF_ANY) * mf_molar_mass(fluid, state->z);
    enthalpy->real = state->h;
}
