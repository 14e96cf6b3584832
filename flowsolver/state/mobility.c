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

mf_dual mf_mixture_specific_weight(mf_dual weight, const mf_state *state, mf_index point)
{
    mf_dual_constant(weight, 0);
    for (int phase = 0; state->gravity && phase < state->n_phases; phase++)
        mf_dual_add(weight, 1, mf_specific_weight(state, point, phase));
    return weight;
}
