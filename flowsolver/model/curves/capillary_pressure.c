#include "flowsolver/model/curves/capillary_pressure.h"

#include "flowsolver/model/curves/keys.h"

enum { NONE, VAN_GENUCHTEN, BROOKS_COREY, LINEAR, TABLE };

/* In units of the curve's own `pressure`. */
static const double usual_maximum = 100;

static void read_saturations(mf_curve *curve, mf_value *section)
{
    curve->residual =
        mf_get_number(section, "residual", MF_UNITLESS, (mf_range){0, 0.99, false}, 0);
    mf_read_full_at(curve, mf_get(section, "full_at"));
}

static void read_maximum(mf_curve *curve, mf_value *section, double pressure, double fallback)
{
    curve->maximum = mf_get_number(section, "maximum", MF_PRESSURE, MF_POSITIVE, fallback);
    if (curve->maximum < pressure)
        mf_diagnose(mf_get(section, "maximum"), "must be at least the entry pressure, %g Pa",
                    pressure);
}

static void read_unbounded(mf_curve *curve, mf_value *section, bool has_entry)
{
    curve->shape = has_entry ? MF_CURVE_BROOKS_COREY : MF_CURVE_VAN_GENUCHTEN;
    curve->parameter = mf_get_number(section, has_entry ? "lambda" : "m", MF_UNITLESS,
                                     has_entry ? MF_LAMBDA_RANGE : MF_M_RANGE, MF_REQUIRED);
    curve->scale = mf_get_number(section, "pressure", MF_PRESSURE, MF_POSITIVE, MF_REQUIRED);
    read_saturations(curve, section);
    read_maximum(curve, section, has_entry ? curve->scale : 0,
                 isnan(curve->scale) ? INFINITY : usual_maximum * curve->scale);
}

static void read_linear(mf_curve *curve, mf_value *section)
{
    curve->shape = MF_CURVE_FALLING_LINE;
    curve->base = mf_get_number(section, "pressure", MF_PRESSURE, MF_NOT_NEGATIVE, 0);
    read_saturations(curve, section);
    read_maximum(curve, section, curve->base, MF_REQUIRED);
    curve->scale = curve->maximum - curve->base;
}

void mf_capillary_pressure_read(mf_rock_curves *rock, mf_value *section, const mf_fluid_info *fluid)
{
    static const char *const models[] = {"none",   "van_genuchten", "brooks_corey",
                                         "linear", "table",         NULL};
    mf_curve *curve = &rock->capillary_pressure;
    *curve = (mf_curve){.full_at = 1, .scale = 1, .maximum = INFINITY};
    int model = mf_get_choice(section, "model", models, -1);
    rock->wetting = mf_read_wetting_phase(section, fluid);
    if (model == VAN_GENUCHTEN || model == BROOKS_COREY) {
        read_unbounded(curve, section, model == BROOKS_COREY);
    } else if (model == LINEAR) {
        read_linear(curve, section);
    } else if (model == TABLE) {
        mf_read_curve_table(curve, mf_require(section, "table"), MF_PRESSURE, MF_ANY, false);
        read_maximum(curve, section, 0, INFINITY);
    } else if (!mf_is_valid(mf_find(section, "model"))) {
        mf_excuse_keys(section);
    }
}
