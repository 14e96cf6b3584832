#include "flashservice/backends/plugin/calls.h"

#include <string.h>

static const double T_rounding = 1e-10; /* relative, so that the range's own ends can be held */

static mf_cell_status status_of(int returned)
{
    if (returned == MF_PLUGIN_OK)
        return MF_CELL_OK;
    return returned == MF_PLUGIN_OUT_OF_RANGE ? MF_CELL_OUT_OF_RANGE : MF_CELL_FAILED;
}

/* A NULL `z` gives fractions of 0. */
static void prepare(mf_plugin_form *form, const mf_fluid_info *info, const double *z)
{
    form->properties = (mf_plugin_properties){.phase = form->pointers};
    for (int j = 0; j < info->n_phases; j++) {
        form->pointers[j] = &form->phases[j];
        form->phases[j] = (mf_plugin_phase){.x = form->x[j]};
        for (int i = 0; i < info->n_components; i++)
            form->x[j][i] = z ? z[i] : 0;
    }
}

static void write_phase(const mf_plugin_phase *phase, int n_components, double *rows)
{
    rows[MF_PHASE_S] = phase->saturation;
    rows[MF_PHASE_RHO] = phase->density;
    rows[MF_PHASE_H] = phase->enthalpy;
    rows[MF_PHASE_MU] = phase->viscosity;
    rows[MF_PHASE_KAPPA] = phase->conductivity;
    memcpy(rows + MF_PHASE_X, phase->x, (size_t)n_components * sizeof *rows);
}

/* A phase that is absent in `result` gets the properties of the largest one, since the flow solver
 * needs finite numbers for it. Returns whether all rows are finite. */
static bool write_rows(const mf_plugin_model *model, const mf_plugin_form *form,
                       const mf_plugin_form *result, double *rows)
{
    int nc = model->info.n_components, np = model->info.n_phases, largest = 0;
    for (int j = 1; j < np; j++)
        if (result->phases[j].saturation > result->phases[largest].saturation)
            largest = j;
    rows[MF_ROW_T] = form->properties.T;
    for (int j = 0; j < np; j++) {
        double *own = rows + mf_phase_row(nc, j, 0);
        write_phase(&form->phases[result->phases[j].saturation == 0 ? largest : j], nc, own);
        own[MF_PHASE_S] = form->phases[j].saturation;
    }
    for (int row = 0; row < model->n_rows; row++)
        if (!isfinite(rows[row]))
            return false;
    return true;
}

static bool can_flow(const mf_fluid_info *info, const double *values)
{
    for (int j = 0; j < info->n_phases; j++) {
        const double *own = values + mf_phase_row(info->n_components, j, 0);
        if (own[MF_PHASE_RHO] <= 0 || own[MF_PHASE_MU] <= 0)
            return false;
    }
    return true;
}

mf_cell_status mf_plugin_flash(const mf_plugin_model *model, const mf_plugin_point *point,
                               mf_plugin_form *form, double *values)
{
    const mf_fluid_info *info = &model->info;
    if (point->p < info->p_range[0] || point->p > info->p_range[1])
        return MF_CELL_OUT_OF_RANGE;
    prepare(form, info, point->z);
    mf_plugin_state state = {point->p, point->h, point->z};
    mf_cell_status status = status_of(model->plugin->flash(model->own, &state, &form->properties));
    if (status != MF_CELL_OK)
        return status;
    double T = form->properties.T;
    if (T < info->T_range[0] * (1 - T_rounding) || T > info->T_range[1] * (1 + T_rounding))
        return MF_CELL_OUT_OF_RANGE;
    return write_rows(model, form, form, values) && can_flow(info, values) ? MF_CELL_OK
                                                                           : MF_CELL_FAILED;
}

bool mf_plugin_derivatives(const mf_plugin_model *model, const mf_plugin_point *point,
                           mf_plugin_form *forms, double *derivatives, mf_cell_status *status)
{
    if (!model->plugin->derivatives)
        return false;
    int n_x = model->info.n_components + 1;
    mf_plugin_properties *by[MF_MAX_X] = {0};
    for (int j = 0; j < n_x; j++) {
        prepare(&forms[1 + j], &model->info, NULL);
        by[j] = &forms[1 + j].properties;
    }
    mf_plugin_state state = {point->p, point->h, point->z};
    int returned = model->plugin->derivatives(model->own, &state, &forms->properties, by);
    *status = status_of(returned);
    for (int j = 0; *status == MF_CELL_OK && j < n_x; j++)
        if (!write_rows(model, &forms[1 + j], forms, derivatives + j * model->n_rows))
            *status = MF_CELL_FAILED;
    return returned != MF_PLUGIN_DECLINED;
}

bool mf_plugin_enthalpy(const mf_plugin_model *model, mf_plugin_point *point, double T,
                        mf_cell_status *status)
{
    if (!model->plugin->enthalpy)
        return false;
    mf_plugin_state state = {point->p, 0, point->z};
    int returned = model->plugin->enthalpy(model->own, &state, T, &point->h);
    *status =
        returned == MF_PLUGIN_OK && !isfinite(point->h) ? MF_CELL_FAILED : status_of(returned);
    return returned != MF_PLUGIN_DECLINED;
}
