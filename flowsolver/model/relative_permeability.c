#include "flowsolver/model/relative_permeability.h"

#include "protocol/settings/settings.h"

mf_relative_permeability mf_relative_permeability_read(mf_value *section)
{
    static const char *const models[] = {"power", NULL};
    mf_get_choice(section, "model", models, 0);
    return (mf_relative_permeability){
        mf_get_number(section, "exponent", MF_UNITLESS, (mf_range){1, 20, false}, 1)};
}

double mf_relative_permeability_at(const mf_relative_permeability *curve, double s, double *slope)
{
    double held = s > 0 ? s : 0;
    double ratio = curve->exponent == 1 ? 1 : pow(held, curve->exponent - 1);
    *slope = curve->exponent * ratio;
    return held * ratio;
}
