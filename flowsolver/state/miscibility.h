/* Near and above a critical point, "liquid" and "gas" are only names. This makes the flow a
 * continuous function of the fluid's state there, whatever the flash calls its phases. */
#ifndef MF_MISCIBILITY_H
#define MF_MISCIBILITY_H

#include <math.h>

#include "flowsolver/state/flashed_phase.h"

/* Changes in the reduced density, the reduced temperature and the solvent's share of the mass, that
 * move a phase's liquid character by 1. */
#define MF_DENSITY_BAND 0.25
#define MF_TEMPERATURE_BAND 0.03
#define MF_SOLVENT_BAND 0.1
/* From this character on, a phase is simply a liquid, and from its negative simply a gas. */
#define MF_CLEAR_CHARACTER 2

/* Of a model whose rock cannot tell them apart, or whose fluid gives no critical volumes, none. */
mf_miscible_pair mf_miscible_pair_of(const mf_model *model);

/* Whether a phase that is present is not simply what its name says. A quick test on values. */
MF_INLINE bool mf_may_blend(const mf_state *state, const mf_fluid_info *fluid, mf_dual rows)
{
    const mf_miscible_pair *pair = &state->miscible;
    for (int side = 0; side < 2; side++) {
        mf_flashed_phase own = mf_flashed_phase_of(state, rows, side ? pair->gas : pair->dense);
        if (!(mf_dual_value(own.s) > 0))
            continue;
        double volume = 0, weighted_T = 0, mass = 0, solvent = 0;
        for (int i = 0; i < state->n_x - 1; i++) {
            double x = mf_dual_value(mf_dual_nth(own.x, (size_t)i));
            volume += x * fluid->critical_volume[i];
            weighted_T += x * fluid->critical_volume[i] * fluid->critical_temperature[i];
            mass += x * fluid->molar_mass[i];
            solvent += i == pair->solvent ? x * fluid->molar_mass[i] : 0;
        }
        double character =
            (mf_dual_value(own.rho) * volume - 1) / MF_DENSITY_BAND -
            fmax(mf_dual_value(rows) * volume / weighted_T - 1, 0) / MF_TEMPERATURE_BAND;
        if (pair->solvent >= 0)
            character = fmin(character, (solvent / mass - 0.5) / MF_SOLVENT_BAND);
        if ((side ? -character : character) < MF_CLEAR_CHARACTER)
            return true;
    }
    return false;
}

/* Replaces the pair's mobilities, presences, specific weights, moles and contents at a point, and
 * returns true, unless the names hold after all. It then also gives the saturation at which to
 * take the capillary pressure, in `wetting`, the factor on that pressure, in `tension`, and how far
 * two phases differ, from 0 to 1. */
bool mf_blend_phases(mf_state *state, const mf_model *model, const mf_rock_curves *curves,
                     mf_index point, mf_dual rows, mf_dual wetting, mf_dual tension,
                     mf_dual distinctness);

#endif
