#include "flowsolver/state/roles.h"

#include "protocol/flash/batch.h"

bool mf_tells_phases_apart(const mf_model *model)
{
    const mf_curves *curves = &model->curves;
    const mf_curve *k_r = curves->types[0].relative_permeability;
    return model->gravity > 0 || curves->capillary || model->diffusivity.any || curves->type ||
           k_r[0].shape != MF_CURVE_PLAIN_POWER || k_r[1].shape != MF_CURVE_PLAIN_POWER ||
           k_r[0].parameter != k_r[1].parameter;
}

int mf_solvent_for_roles(const mf_model *model)
{
    const mf_fluid_info *fluid = model->fluid;
    if (fluid->n_phases != 2 || fluid->n_components == 1 || !mf_tells_phases_apart(model))
        return -1;
    return mf_phase_with_role(fluid, MF_ROLE_AQUEOUS) < 0 ? -1 : fluid->solvent;
}

void mf_assign_roles(mf_dual rows, const mf_fluid_info *fluid, int solvent)
{
    int nc = fluid->n_components, phase = mf_phase_with_role(fluid, MF_ROLE_AQUEOUS);
    mf_dual aqueous = mf_dual_nth(rows, (size_t)mf_phase_row(nc, phase, 0));
    mf_dual other = mf_dual_nth(rows, (size_t)mf_phase_row(nc, 1 - phase, 0));
    if (mf_dual_value(mf_dual_nth(other, MF_PHASE_S)) > 0)
        return;
    double solvent_excess = 0; /* the solvent's mass less that of the rest, kg/mol */
    for (int i = 0; i < nc; i++)
        solvent_excess += (i == solvent ? 1 : -1) * fluid->molar_mass[i] *
                          mf_dual_value(mf_dual_nth(aqueous, (size_t)MF_PHASE_X + i));
    MF_DUAL(kept, rows.width);
    for (size_t row = 0; solvent_excess < 0 && row < (size_t)MF_PHASE_X + nc; row++) {
        mf_dual_copy(kept, mf_dual_nth(aqueous, row));
        mf_dual_copy(mf_dual_nth(aqueous, row), mf_dual_nth(other, row));
        mf_dual_copy(mf_dual_nth(other, row), kept);
    }
}
