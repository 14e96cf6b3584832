#include "flowsolver/state/mobility.h"

static void add_phase(mf_dual mobility, const mf_state *state, mf_index point, int phase,
                      const double *molar_mass)
{
    for (int i = 0; i < state->n_x - 1; i++)
        mf_dual_add(mobility, molar_mass ? molar_mass[i] : 1,
                    mf_component_mobility(state, point, phase, i));
}

mf_dual mf_phase_mobility(mf_dual mobility, const mf_state *state, mf_index point, int phase,
                          const double *molar_mass)
{
    add_phase(mf_dual_constant(mobility, 0), state, point, phase, molar_mass);
    return mobility;
}

mf_dual mf_total_mobility(mf_dual mobility, const mf_state *state, mf_index point,
                          const double *molar_mass)
{
    mf_dual_constant(mobility, 0);
    for (int phase = 0; phase < state->n_phases; phase++)
        add_phase(mobility, state, point, phase, molar_mass);
    return mobility;
}

mf_dual mf_flux_for_rate(mf_dual flux, const mf_state *state, mf_index point, double rate,
                         const double *molar_mass)
{
    double mobility = mf_dual_value(mf_total_mobility(flux, state, point, molar_mass));
    if (!(mobility > 0))
        return mf_dual_constant(flux, 0);
    return mf_dual_chain(flux, rate / mobility, -rate / mobility / mobility, flux);
}

mf_dual mf_mixture_specific_weight(mf_dual weight, const mf_model *model, const mf_state *state,
                                   mf_index point)
{
    const double *molar_mass = model->fluid->molar_mass;
    MF_DUAL(z, state->width);
    mf_dual_constant(weight, molar_mass[0]);
    for (int i = 1; i < state->n_x - 1; i++)
        mf_dual_add(weight, molar_mass[i] - molar_mass[0],
                    mf_dual_variable(z, MF_X_Z + i - 1, mf_overall_fraction(state, point, i)));
    return mf_dual_scale(weight, model->gravity,
                         mf_dual_multiply(weight, weight, mf_density(state, point)));
}
