#include "flowsolver/model/controls.h"

#include <math.h>
#include <string.h>

static mf_source *find_well(const mf_model *model, const char *name)
{
    for (size_t k = 0; *name && k < model->n_sources; k++)
        if (strcmp(model->sources[k].name, name) == 0)
            return &model->sources[k];
    return NULL;
}

static const char *control_name(const mf_source *well)
{
    return well->kind == MF_INJECT_RATE ? "rate" : "pressure";
}

static double *controlled(mf_source *well)
{
    return well->kind == MF_INJECT_RATE ? &well->rate : &well->pressure;
}

static bool check_control(const mf_model *model, const mf_value *control, mf_error *error)
{
    const mf_source *well = find_well(model, control->key);
    if (!well)
        return mf_fail(error, MF_FAILED, "the policy controls '%.64s', and no well has that name",
                       control->key);
    bool injects = well->kind == MF_INJECT_RATE;
    if (control->count != 1 || !mf_find(control, control_name(well)))
        return mf_fail(error, MF_FAILED,
                       "the policy must give well '%s' a %s and nothing else: it %s", well->name,
                       control_name(well), injects ? "injects" : "produces");
    double value = mf_find_real(control, control_name(well), NAN);
    const double *range = model->fluid->p_range;
    if (injects && !(value >= 0 && isfinite(value)))
        return mf_fail(error, MF_FAILED,
                       "the policy gives well '%s' a rate of %g; it must be a finite number of "
                       "mol/s, and not negative",
                       well->name, value);
    if (!injects && !(value >= range[0] && value <= range[1] && isfinite(value)))
        return mf_fail(
            error, MF_FAILED,
            "the policy gives well '%s' a pressure of %g; it must be a number from %g to "
            "%g Pa",
            well->name, value, range[0], range[1]);
    return true;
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
    for (size_t k = 0; k < model->n_sources; k++) {
        mf_source *well = &model->sources[k];
        const mf_value *control = mf_find(controls, well->name);
        if (!control)
            continue;
        *controlled(well) = mf_find_real(control, control_name(well), 0);
        well->set_by_policy = true;
    }
    return true;
}

mf_value *mf_controls_in_force(const mf_model *model)
{
    mf_value *controls = NULL;
    for (size_t k = 0; k < model->n_sources; k++) {
        mf_source *well = &model->sources[k];
        if (!well->set_by_policy)
            continue;
        if (!controls)
            controls = mf_value_new(MF_MAP);
        mf_put(mf_put(controls, well->name, mf_value_new(MF_MAP)), control_name(well),
               mf_value_real(*controlled(well)));
    }
    return controls;
}
