#include "flowsolver/state/roles.h"

#include "protocol/flash/batch.h"

static bool tells_phases_apart(const mf_model *model)
{
    const mf_curves *curves = &model->curves;
    const mf_curve *k_r = curves->types[0].relative_permeability;
    return model->gravity > 0 || curves->capillary || curves->type ||
           k_r[0].shape != MF_CURVE_PLAIN_POWER || k_r[1].shape != MF_CURVE_PLAIN_POWER ||
           k_r[0].parameter != k_r[1].parameter;
}

int mf_marking_component(const mf_model *model)
{
    const mf_fluid_info *fluid = model->fluid;
    if (fluid->n_phases != 2 || fluid->n_components == 1 || !tells_phases_apart(model))
        return -1;
    return mf_phase_with_role(fluid, MF_ROLE_AQUEOUS) < 0 ? -1 : fluid->solvent;
}

void mf_assign_roles(double *properties, int width, const mf_fluid_info *fluid, int marker)
{
    int nc = fluid->n_components, phase = mf_phase_with_role(fluid, MF_ROLE_AQUEOUS);
    size_t stride = (size_t)width, length = (size_t)(MF_PHASE_X + nc) * stride;
    double *aqueous = properties + mf_phase_row(nc, phase, 0) * stride;
    double *other = properties + mf_phase_row(nc, 1 - phase, 0) * stride;
    if (other[MF_PHASE_S * stride] > 0)
        return;
    double solvent_excess = 0; /* the solvent's mass less that of the rest, kg/mol */
    for (int i = 0; i < nc; i++)
        solvent_excess +=
            (i == marker ? 1 : -1) * aqueous[(MF_PHASE_X + i) * stride] * fluid->molar_mass[i];
    for (size_t k = 0; solvent_excess < 0 && k < length; k++) {
        double kept = aqueous[k];
        aqueous[k] = other[k];
        other[k] = kept;
    }
}
