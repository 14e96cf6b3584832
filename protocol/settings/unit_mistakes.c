#include "protocol/settings/unit_mistakes.h"

#include "protocol/base/memory.h"
#include "protocol/base/text.h"

/* A bare number whose magnitude lies strictly between these bounds is taken for a unit mistake. */
static const struct {
    mf_quantity quantity;
    double above, below;
} implausible[] = {
    {MF_TEMPERATURE, 0, 200},          {MF_PRESSURE, 0, 600}, /* water's triple point is at 612 Pa
                                                               */
    {MF_PERMEABILITY, 1e-5, INFINITY}, {MF_VISCOSITY, 0.1, INFINITY}, {MF_MASS_DENSITY, 1, 10},
    {MF_SPECIFIC_HEAT, 0.5, 1},
};

static bool is_slip(double number, mf_quantity quantity)
{
    for (size_t k = 0; k < MF_COUNT(implausible); k++)
        if (implausible[k].quantity == quantity)
            return fabs(number) > implausible[k].above && fabs(number) < implausible[k].below;
    return false;
}

bool mf_is_plausible(double number, mf_quantity quantity, mf_error *cause)
{
    if (!is_slip(number, quantity))
        return true;
    mf_error_set(cause, MF_BAD_INPUT, "a bare number is SI, and %g %s is not plausible", number,
                 mf_si_unit(quantity));
    mf_suggest_units(number, quantity, MF_ANY, cause);
    return false;
}

double mf_as_plausible(mf_value *value, mf_quantity quantity, mf_range range)
{
    bool has_unit = mf_has_unit_of(value, quantity);
    double number = mf_as_number(value, quantity, range);
    mf_error cause;
    if (mf_is_plausible(number, quantity, &cause))
        return number;
    if (!has_unit) {
        mf_diagnose(value, "%s", cause.text);
        return NAN;
    }
    mf_keep_unit(value, quantity);
    return number;
}

double mf_number_in_force(const mf_value *value)
{
    double number = NAN;
    mf_error unheeded;
    for (size_t k = 0; k < MF_COUNT(implausible); k++)
        if (mf_has_unit_of(value, implausible[k].quantity) &&
            mf_parse_quantity(value->text, implausible[k].quantity, &number, &unheeded) &&
            is_slip(number, implausible[k].quantity))
            return number;
    return mf_value_number(value, NAN);
}
