#include "flowsolver/model/wells/controls.h"

#include <math.h>
#include <string.h>

static const mf_well *find_well(const mf_model *model, const char *name)
{
    for (size_t k = 0; k < model->n_wells; k++)
        if (strcmp(model->wells[k].name, name) == 0)
            return &model->wells[k];
    return NULL;
}

static const mf_value *find_rate(const mf_value *control)
{
    const mf_value *molar = mf_find(control, "rate");
    return molar ? molar : mf_find(control, "mass_rate");
}

static bool check_keys(const mf_well *well, const mf_value *control, mf_error *error)
{
    bool has_rate = isfinite(well->control.rate), has_pressure = well->control.pressure > 0;
    size_t fitting = (size_t)(has_rate && find_rate(control)) +
                     (has_pressure && mf_find(control, "pressure")) +
                     (mf_find_kind(control, "shut", MF_FLAG) != NULL);
    if (fitting > 0 && fitting == control->count)
        return true;
    const char *wanted = has_pressure ? "a rate or a pressure" : "a rate";
    return mf_fail(error, MF_FAILED,
                   "the policy must give well '%s' %s and nothing else, or shut it: it %s",
                   well->name, has_rate ? wanted : "a pressure",
                   well->control.injects ? "injects" : "produces");
}

static bool check_control(const mf_model *model, const mf_value *control, mf_error *error)
{
    const mf_well *well = find_well(model, control->key);
    if (!well)
        return mf_fail(error, MF_FAILED, "the policy controls '%.64s', and no well has that name",
                       control->key);
    if (!check_keys(well, control, error))
        return false;
    double rate = mf_value_number(find_rate(control), NAN);
    double pressure = mf_find_real(control, "pressure", NAN);
    const double *range = model->fluid->p_range;
    if (find_rate(control) && !(rate >= 0 && isfinite(rate)))
        return mf_fail(error, MF_FAILED,
                       "the policy gives well '%s' a rate of %g; it must be a finite number of "
                       "%s, and not negative",
                       well->name, rate, mf_find(control, "rate") ? "mol/s" : "kg/s");
    if (mf_find(control, "pressure") &&
        !(pressure > 0 && pressure >= range[0] && pressure <= range[1] && isfinite(pressure)))
        return mf_fail(
            error, MF_FAILED,
            "the policy gives well '%s' a pressure of %g; it must be a number from %g to "
            "%g Pa",
            well->name, pressure, range[0], range[1]);
    return true;
}

static void apply(mf_well *well, const mf_value *control)
{
    if (find_rate(control)) {
        well->control.rate = mf_value_number(find_rate(control), 0);
        well->control.by_mass = !mf_find(control, "rate");
        well->set_by_policy |= MF_SET_RATE;
    }
    if (mf_find(control, "pressure")) {
        well->control.pressure = mf_find_real(control, "pressure", 0);
        well->set_by_policy |= MF_SET_PRESSURE;
    }
    if (mf_find(control, "shut")) {
        well->control.shut = mf_find_flag(control, "shut", false);
        well->set_by_policy |= MF_SET_SHUT;
    }
}

bool mf_controls_apply(mf_model *model, const mf_value *controls, mf_error *error)
{
    if (!controls)
        return true;
    if (controls->kind != MF_MAP)
        return mf_fail(error, MF_FAILED, "the policy's wells must be a map from names to controls");
    for (size_t k = 0; k < controls->count; k++)
        if (!check_control(model, controls->items[k], error))
            return false;
    for (size_t k = 0; k < model->n_wells; k++)
        apply(&model->wells[k], mf_find(controls, model->wells[k].name));
    return true;
}

mf_value *mf_controls_in_force(const mf_model *model)
{
    mf_value *controls = NULL;
    for (size_t k = 0; k < model->n_wells; k++) {
        const mf_well *well = &model->wells[k];
        if (!well->set_by_policy)
            continue;
        if (!controls)
            controls = mf_value_new(MF_MAP);
        mf_value *entry = mf_put(controls, well->name, mf_value_new(MF_MAP));
        if (well->set_by_policy & MF_SET_RATE)
            mf_put(entry, well->control.by_mass ? "mass_rate" : "rate",
                   mf_value_real(well->control.rate));
        if (well->set_by_policy & MF_SET_PRESSURE)
            mf_put(entry, "pressure", mf_value_real(well->control.pressure));
        if (well->set_by_policy & MF_SET_SHUT)
            mf_put(entry, "shut", mf_value_flag(well->control.shut));
    }
    return controls;
}
