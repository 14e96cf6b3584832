/* From the flash's phases to the properties that the equations use:
 *
 *     density              rho = sum s rho_phase
 *     conductivity         kappa = phi_0 sum s kappa_phase + (1 - phi_0) kappa_rock
 *     component mobility   rho_phase k_r(s) / mu * (x_i or h_phase)
 *     specific weight      s rho_phase g sum x_i M_i
 *     relative pressure    s_w p_entry, less p_c for the wetting phase
 *
 * So p is the pressure of a phase that is alone, and without an entry pressure always the gas's.
 * Near a critical point, miscibility.c blends the liquid's and the gas's. */
#include "flowsolver/state/properties.h"

#include "flowsolver/state/flashed_phase.h"
#include "flowsolver/state/miscibility.h"
#include "flowsolver/state/roles.h"
#include "flowsolver/state/specialise.h"

static void fill_mobilities(mf_state *state, const mf_rock_curves *curves, mf_index point,
                            int phase, const mf_flashed_phase *own)
{
    double by_s = 0, k_r = mf_relative_permeability_at(curves, phase, mf_dual_value(own->s), &by_s);
    MF_DUAL(mobility, state->width);
    mf_dual_chain(mobility, k_r, by_s, own->s);
    mf_dual_multiply(mobility, mobility, own->rho);
    mf_dual_divide(mobility, mobility, own->mu);
    for (int balance = 0; balance < state->n_x; balance++)
        mf_dual_multiply(mf_component_mobility(state, point, phase, balance), mobility,
                         mf_content_of(state, own, balance));
}

/* s rho M: kg of the phase in a m3 of pores. */
static mf_dual phase_mass(mf_dual mass, const mf_state *state, const mf_fluid_info *fluid,
                          const mf_flashed_phase *own)
{
    mf_molar_mean(mass, state, own, fluid->molar_mass);
    return mf_dual_multiply(mass, mf_dual_multiply(mass, mass, own->rho), own->s);
}

static void fill_phase(mf_state *state, const mf_model *model, const mf_rock_curves *curves,
                       mf_index point, int phase, const mf_flashed_phase *own)
{
    mf_dual_copy(mf_saturation(state, point, phase), own->s);
    fill_mobilities(state, curves, point, phase, own);
    if (state->gravity) {
        MF_DUAL(mass, state->width);
        mf_dual_copy(mf_presence(state, point, phase), own->s);
        mf_dual_scale(mf_specific_weight(state, point, phase), model->gravity,
                      phase_mass(mass, state, model->fluid, own));
    }
    if (!state->diffusive)
        return;
    mf_dual_multiply(mf_phase_moles(state, point, phase), own->s, own->rho);
    for (int balance = 0; balance < state->n_x; balance++)
        mf_dual_copy(mf_phase_content(state, point, phase, balance),
                     mf_content_of(state, own, balance));
}

/* `s` is the wetting saturation. */
static void fill_relative_pressures(mf_state *state, const mf_rock_curves *curves, mf_index point,
                                    mf_dual s)
{
    double by_s = 0, p_c = mf_capillary_pressure_at(curves, mf_dual_value(s), &by_s);
    for (int phase = 0; phase < state->n_phases; phase++)
        mf_dual_scale(mf_relative_pressure(state, point, phase), curves->entry_pressure, s);
    MF_DUAL(capillary, state->width);
    mf_dual_add(mf_relative_pressure(state, point, curves->wetting), -1,
                mf_dual_chain(capillary, p_c, by_s, s));
}

/* The loneness falls from 1 to 0 as the product of the two phases' shares rises to 0.1, unless they
 * are alike; and as their saturation falls below 0.1. */
static void fill_lone_weight(mf_state *state, mf_index point, mf_dual distinctness)
{
    mf_dual weight = mf_dual_constant(mf_lone_weight(state, point), 0),
            loneness = mf_dual_constant(mf_loneness(state, point), 0);
    mf_dual dense = mf_saturation(state, point, state->miscible.dense),
            gas = mf_saturation(state, point, state->miscible.gas);
    MF_DUAL(total, state->width);
    if (!(mf_dual_value(mf_dual_add(mf_dual_copy(total, dense), 1, gas)) > 0))
        return;
    mf_dual_add(mf_dual_copy(weight, mf_specific_weight(state, point, state->miscible.dense)), 1,
                mf_specific_weight(state, point, state->miscible.gas));
    mf_dual_divide(weight, weight, total);
    mf_dual_divide(loneness,
                   mf_dual_divide(loneness, mf_dual_multiply(loneness, dense, gas), total), total);
    mf_dual_multiply(loneness, mf_dual_smooth_step(loneness, loneness, 0, 0.1), distinctness);
    mf_dual_add_constant(mf_dual_scale(loneness, -1, loneness), 1);
    mf_dual_multiply(loneness, loneness, mf_dual_smooth_step(total, total, 0, 0.1));
}

/* As differences from the first phase, so that equal conductivities give exactly a constant. */
static void fill_conductivity(mf_state *state, const mf_rock *rock, mf_index cell, mf_dual rows)
{
    mf_dual first = mf_flashed_phase_of(state, rows, 0).kappa;
    double share = rock->fluid_share[cell];
    MF_DUAL(kappa, state->width);
    MF_DUAL(difference, state->width);
    mf_dual_scale(kappa, share, first);
    for (int phase = 1; phase < state->n_phases; phase++) {
        mf_flashed_phase own = mf_flashed_phase_of(state, rows, phase);
        mf_dual_add(mf_dual_copy(difference, own.kappa), -1, first);
        mf_dual_add_product(kappa, share, own.s, difference);
    }
    mf_dual_copy(mf_conductivity(state, cell),
                 mf_dual_add_constant(kappa, rock->conductivity[cell]));
}

static double steam_fraction(const mf_state *state, const mf_fluid_info *fluid, mf_dual rows)
{
    double steam = 0, all = 0;
    MF_DUAL(mass, state->width);
    for (int phase = 0; phase < state->n_phases; phase++) {
        mf_flashed_phase own = mf_flashed_phase_of(state, rows, phase);
        phase_mass(mass, state, fluid, &own);
        steam += mf_is_gas(fluid, phase) ? mf_dual_value(mass) : 0;
        all += mf_dual_value(mass);
    }
    return steam / all;
}

/* `whole` is `state` without its constant sizes, for other files. */
static void fill_point(mf_state *state, mf_state *whole, const mf_model *model, mf_index point,
                       mf_dual rows)
{
    rows.width = state->width; /* the same, but a constant */
    if (state->solvent >= 0)
        mf_assign_roles(rows, model->fluid, state->solvent);
    mf_index outside = point - state->n_cells;
    const mf_rock_curves *curves =
        mf_curves_of(&model->curves, outside < 0 ? point : model->boundary_states[outside].cell);
    mf_dual_copy(mf_temperature(state, point), rows);
    MF_DUAL(rho, state->width);
    unsigned present = 0;
    for (int phase = 0; phase < state->n_phases; phase++) {
        mf_flashed_phase own = mf_flashed_phase_of(state, rows, phase);
        fill_phase(state, model, curves, point, phase, &own);
        mf_dual_add_product(rho, 1, own.s, own.rho);
        present |= (unsigned)(mf_dual_value(own.s) > 0) << phase;
    }
    mf_dual_copy(mf_density(state, point), rho);
    MF_DUAL(wetting, state->width);
    MF_DUAL(tension, state->width);
    MF_DUAL(distinctness, state->width);
    mf_dual_constant(distinctness, 1);
    mf_dual_copy(wetting, mf_saturation(state, point, curves->wetting));
    bool blends =
        state->miscible.dense >= 0 && mf_may_blend(state, model->fluid, rows) &&
        mf_blend_phases(whole, model, curves, point, rows, wetting, tension, distinctness);
    if (state->capillary)
        fill_relative_pressures(state, curves, point, wetting);
    for (int phase = 0; blends && state->capillary && phase < state->n_phases; phase++)
        mf_dual_multiply(mf_relative_pressure(state, point, phase),
                         mf_relative_pressure(state, point, phase), tension);
    if (state->layout.lone_weight)
        fill_lone_weight(state, point, distinctness);
    if (outside < 0)
        fill_conductivity(state, &model->rock, point, rows);
    else
        state->steam_fraction[outside] = steam_fraction(state, model->fluid, rows);
    state->phases[point] = (unsigned char)present;
}

MF_SPECIALISED void mf_properties_fill(mf_state *state, const mf_model *model, mf_index point,
                                       mf_dual rows)
{
    MF_CALL_SPECIALISED(fill_point, state, state, model, point, rows);
}
