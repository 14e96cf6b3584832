#include "protocol/settings/units.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/symbols.h"

static const struct {
    const char *name, *si;
} quantities[] = {
    [MF_UNITLESS] = {"a plain number", ""},
    [MF_LENGTH] = {"a length", "m"},
    [MF_PERMEABILITY] = {"a permeability", "m2"},
    [MF_TIME] = {"a time", "s"},
    [MF_ACCELERATION] = {"an acceleration", "m/s2"},
    [MF_PRESSURE] = {"a pressure", "Pa"},
    [MF_TEMPERATURE] = {"a temperature", "K"},
    [MF_MASS_DENSITY] = {"a density", "kg/m3"},
    [MF_SPECIFIC_HEAT] = {"a specific heat capacity", "J/kg/K"},
    [MF_CONDUCTIVITY] = {"a thermal conductivity", "W/m/K"},
    [MF_VISCOSITY] = {"a viscosity", "Pa s"},
    [MF_MOLAR_MASS] = {"a molar mass", "kg/mol"},
    [MF_MOLAR_VOLUME] = {"a molar volume", "m3/mol"},
    [MF_MOLALITY] = {"a molality", "mol/kg"},
    [MF_MOLAR_ENTHALPY] = {"a molar enthalpy", "J/mol"},
    [MF_MOLAR_RATE] = {"a molar rate", "mol/s"},
    [MF_MOLAR_FLUX] = {"a molar flux", "mol/m2/s"},
    [MF_HEAT_FLUX] = {"a heat flux", "W/m2"},
    [MF_MEMORY] = {"an amount of memory", "B"},
    [MF_AREA] = {"an area", "m2"},
    [MF_SPECIFIC_ENTHALPY] = {"a specific enthalpy", "J/kg"},
    [MF_MASS_RATE] = {"a mass rate", "kg/s"},
    [MF_MASS_FLUX] = {"a mass flux", "kg/m2/s"},
    [MF_POWER] = {"a power", "W"},
    [MF_COMPRESSIBILITY] = {"a compressibility", "1/Pa"},
    [MF_TEMPERATURE_CHANGE] = {"a change of temperature", "K"},
    [MF_TEMPERATURE_GRADIENT] = {"a temperature gradient", "K/m"},
    [MF_PRESSURE_GRADIENT] = {"a pressure gradient", "Pa/m"},
    [MF_DIFFUSIVITY] = {"a diffusivity", "m2/s"},
};

const char *mf_si_unit(mf_quantity quantity)
{
    return quantities[quantity].si;
}

/* What a number is asked for as. */
typedef struct {
    const char *name, *si;
    bool is_temperature; /* and no difference of two */
} kind;

static kind kind_of(mf_quantity quantity)
{
    return (kind){quantities[quantity].name, quantities[quantity].si, quantity == MF_TEMPERATURE};
}

static bool convert_plain(double *numbers, size_t count, const char *unit, mf_error *error)
{
    static const char *const ones[] = {"", "-", "1", "fraction", "frac", NULL};
    bool percent = strcmp(unit, "%") == 0 || strcasecmp(unit, "percent") == 0;
    for (size_t i = 0; percent && i < count; i++)
        numbers[i] *= 0.01;
    return percent || mf_name_index(ones, unit) >= 0 ||
           mf_fail(error, MF_BAD_INPUT, "is a plain number or in %%, not in '%.40s'", unit);
}

static bool find_factor(const char *text, const char *plain, kind wanted, double *factor,
                        mf_error *error)
{
    mf_unit given, si;
    if (!mf_unit_read(wanted.si, &si))
        return mf_fail(error, MF_BAD_INPUT, "is asked for in the unknown unit '%.40s'", wanted.si);
    if (!mf_unit_read(plain, &given)) {
        const char *objection = mf_unit_objection(plain);
        return objection ? mf_fail(error, MF_BAD_INPUT, "'%.40s' %s", text, objection)
                         : mf_fail(error, MF_BAD_INPUT,
                                   "unknown unit '%.40s': expected %s, in a unit such as %s", text,
                                   wanted.name, wanted.si);
    }
    *factor = given.factor;
    return memcmp(given.power, si.power, sizeof si.power) == 0 ||
           mf_fail(error, MF_BAD_INPUT, "'%.40s' is not a unit of %s, such as %s", text,
                   wanted.name, wanted.si);
}

static bool convert(double *numbers, size_t count, const char *text, kind wanted, mf_error *error)
{
    char plain[MF_UNIT_TEXT_SIZE];
    mf_unit_spell_plainly(text, plain);
    if (!*plain || !*wanted.si)
        return convert_plain(numbers, count, plain, error);
    /* In the wrong letter case this is mega for a pressure, but milli for a viscosity. */
    if (strcmp(wanted.si, "Pa s") == 0 && strncasecmp(plain, "mPa", 3) == 0 &&
        strncmp(plain, "MPa", 3) != 0)
        for (int i = 0; i < 3; i++)
            plain[i] = "mPa"[i];
    double factor = 1;
    if (!find_factor(text, plain, wanted, &factor, error))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!wanted.is_temperature || !mf_unit_to_kelvin(plain, numbers[i], &numbers[i]))
            numbers[i] *= factor;
    return true;
}

/* What follows the number, or NULL if there is none. */
static const char *read_number(const char *text, double *number)
{
    static const char minus[] = "\u2212";
    bool negative = strncmp(text, minus, strlen(minus)) == 0;
    const char *digits = negative ? text + strlen(minus) : text;
    char *rest = NULL;
    *number = (negative ? -1 : 1) * strtod(digits, &rest);
    if (rest == digits || strcspn(digits, "xX") < (size_t)(rest - digits))
        return NULL;
    return rest + strspn(rest, " \t");
}

static bool parse(const char *text, kind wanted, double *si, mf_error *error)
{
    const char *rest = read_number(text, si);
    if (rest && !*rest)
        return true;
    char plain[MF_UNIT_TEXT_SIZE];
    mf_unit_spell_plainly(rest ? rest : "", plain);
    const char *next = plain + (*plain && strchr(",.'_", *plain));
    if (isdigit((unsigned char)*next) && strncmp(plain, "1/", 2) != 0)
        return mf_fail(error, MF_BAD_INPUT,
                       "expected %s, not '%.60s': write a decimal point, and no thousands "
                       "separators",
                       wanted.name, text);
    if (!rest || next != plain || (!*wanted.si && *plain == '-'))
        return mf_fail(error, MF_BAD_INPUT, "expected %s, not '%.60s'", wanted.name, text);
    return convert(si, 1, rest, wanted, error) ||
           (!*wanted.si &&
            mf_fail(error, MF_BAD_INPUT, "expected %s, not '%.60s'", wanted.name, text));
}

bool mf_is_bare_number(const char *text, double *number)
{
    const char *rest = read_number(text, number);
    return rest && !*rest;
}

bool mf_is_same_number(double a, double b)
{
    return a == b || fabs(a - b) <= 1e-13 * fmin(fabs(a), fabs(b));
}

bool mf_parse_quantity(const char *text, mf_quantity quantity, double *si, mf_error *error)
{
    return parse(text, kind_of(quantity), si, error);
}

bool mf_convert_to_si(double *numbers, size_t count, const char *unit_text, mf_quantity quantity,
                      mf_error *error)
{
    return convert(numbers, count, unit_text, kind_of(quantity), error);
}

bool mf_parse_field(const char *text, const char *unit_text, mf_quantity quantity, double *si,
                    mf_error *error)
{
    if (!mf_is_bare_number(text, si))
        return mf_parse_quantity(text, quantity, si, error);
    return !*unit_text || mf_convert_to_si(si, 1, unit_text, quantity, error);
}

bool mf_parse_like(const char *text, const char *example, double *si, mf_error *error)
{
    kind like = {"this quantity", example, strcmp(example, "K") == 0};
    return parse(text, *example ? like : kind_of(MF_UNITLESS), si, error);
}

bool mf_is_in_range(double number, mf_quantity quantity, mf_range range, mf_error *cause)
{
    const char *unit = mf_si_unit(quantity), *space = *unit ? " " : "";
    if (!isfinite(number))
        return mf_fail(cause, MF_BAD_INPUT, "must be a finite number");
    if (number < range.low || (range.above_low && number == range.low))
        return mf_fail(cause, MF_BAD_INPUT, "must be %s %g%s%s, not %g%s%s",
                       range.above_low ? "above" : "at least", range.low, space, unit, number,
                       space, unit);
    return number <= range.high ||
           mf_fail(cause, MF_BAD_INPUT, "must be at most %g%s%s, not %g%s%s", range.high, space,
                   unit, number, space, unit);
}

/* The units that people have in mind when they write a bare number that is not SI. */
static const struct {
    mf_quantity quantity;
    const char *unit;
} common_units[] = {
    {MF_TEMPERATURE, "degC"},      {MF_PRESSURE, "MPa"},
    {MF_PRESSURE, "bar"},          {MF_PERMEABILITY, "mD"},
    {MF_VISCOSITY, "cP"},          {MF_MASS_DENSITY, "g/cm3"},
    {MF_SPECIFIC_HEAT, "kJ/kg/K"}, {MF_UNITLESS, "%"},
    {MF_MOLAR_MASS, "g/mol"},      {MF_MOLAR_VOLUME, "cm3/mol"},
    {MF_COMPRESSIBILITY, "1/bar"}, {MF_COMPRESSIBILITY, "1/psi"},
};

void mf_suggest_units(double number, mf_quantity quantity, mf_range range, mf_error *cause)
{
    if (quantity == MF_UNITLESS && (range.low != 0 || range.high != 1))
        return;
    int count = 0;
    for (size_t k = 0; k < MF_COUNT(common_units); k++) {
        const char *unit = common_units[k].unit;
        double si = number;
        mf_error unheeded;
        if (common_units[k].quantity == quantity &&
            mf_convert_to_si(&si, 1, unit, quantity, &unheeded) &&
            mf_is_in_range(si, quantity, range, &unheeded))
            mf_append(cause->text, sizeof cause->text, "%s '%g %s'",
                      count++ ? " or" : "; did you mean", number, unit);
    }
    mf_append(cause->text, sizeof cause->text, "%s", count ? "?" : "");
}
