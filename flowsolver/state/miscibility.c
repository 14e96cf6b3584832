/* The rock has curves for a liquid and for a gas. Each phase of the flash is shared between the two
 * by its liquid character, as Waiwera shares supercritical water (Croucher and others):
 *
 *     u = (rho v_c - 1) / 0.25 - max(T / T_c - 1, 0) / 0.03,   within -2 and 2,
 *
 * with the pseudo-critical v_c = sum x_i v_ci and T_c = sum x_i v_ci T_ci / v_c (Li, 1971).
 * Where the only liquid is aqueous, u is at most (the solvent's share of the mass - 0.5) / 0.1.
 *
 *     u              -2 .. -1        -1 .. 1                     1 .. 2
 *     flows as       gas             both, by a smooth step      liquid
 *     p_c, times     1 .. 0          0                           0 .. 1
 *
 * Two phases that are both there, and differ, are a liquid and a gas whatever their u: it goes to 2
 * for the denser and to -2 for the other. As they become alike, their relative permeabilities go
 * to straight lines (Coats, 1980). Every step is continuous, and none uses the flash's names. */
#include "flowsolver/state/miscibility.h"

#include "flowsolver/state/roles.h"

/* Two phases are fully distinct from this difference of their characters on, and once the other has
 * this share of their volume. */
static const double distinct_character = 0.8, distinct_share = 0.1;

mf_miscible_pair mf_miscible_pair_of(const mf_model *model)
{
    const mf_fluid_info *fluid = model->fluid;
    int gas = mf_phase_with_role(fluid, MF_ROLE_GAS);
    if (gas < 0 || !(fluid->critical_volume[0] > 0) || !mf_tells_phases_apart(model))
        return (mf_miscible_pair){-1, -1, -1};
    if (fluid->n_phases == 2)
        return (mf_miscible_pair){1 - gas, gas, mf_solvent_for_roles(model)};
    return (mf_miscible_pair){mf_phase_with_role(fluid, MF_ROLE_OLEIC), gas, -1};
}

/* The point's pair of phases. Arrays go by the flash's names: dense, then gas. */
typedef struct {
    mf_state *state;
    const mf_model *model;
    const mf_rock_curves *curves;
    mf_index point;
    int slot[2];
    mf_flashed_phase phase[2];
    bool is_present[2];
    mf_dual total;        /* their saturation */
    mf_dual distinctness; /* 0 for two phases that are alike, and up to 1 */
    mf_dual character[2];
} pair;

static mf_dual reduced_temperature(mf_dual reduced, const pair *at, const mf_flashed_phase *own)
{
    const mf_fluid_info *fluid = at->model->fluid;
    MF_DUAL(weighted_T, reduced.width);
    for (int i = 0; i < fluid->n_components; i++)
        mf_dual_add(weighted_T, fluid->critical_volume[i] * fluid->critical_temperature[i],
                    mf_dual_nth(own->x, (size_t)i));
    mf_molar_mean(reduced, at->state, own, fluid->critical_volume);
    mf_dual_multiply(reduced, reduced, mf_temperature(at->state, at->point));
    return mf_dual_divide(reduced, reduced, weighted_T);
}

/* `rank` orders two phases: it is the sum of the characters by density and by solvent. */
static void find_character(mf_dual u, mf_dual rank, const pair *at, const mf_flashed_phase *own)
{
    const mf_fluid_info *fluid = at->model->fluid;
    mf_dual_multiply(u, mf_molar_mean(u, at->state, own, fluid->critical_volume), own->rho);
    mf_dual_scale(u, 1 / MF_DENSITY_BAND, mf_dual_add_constant(u, -1));
    if (mf_dual_value(mf_dual_add_constant(reduced_temperature(rank, at, own), -1)) > 0)
        mf_dual_add(u, -1 / MF_TEMPERATURE_BAND, rank);
    mf_dual_copy(rank, u);
    int solvent = at->state->miscible.solvent;
    if (solvent >= 0) {
        MF_DUAL(wet, u.width);
        mf_dual_divide(wet, mf_dual_nth(own->x, (size_t)solvent),
                       mf_molar_mean(wet, at->state, own, fluid->molar_mass));
        mf_dual_scale(wet, fluid->molar_mass[solvent] / MF_SOLVENT_BAND, wet);
        mf_dual_add(rank, 1, mf_dual_add_constant(wet, -0.5 / MF_SOLVENT_BAND));
        if (mf_dual_value(wet) < mf_dual_value(u))
            mf_dual_copy(u, wet);
    }
    if (fabs(mf_dual_value(u)) > MF_CLEAR_CHARACTER)
        mf_dual_constant(u, copysign(MF_CLEAR_CHARACTER, mf_dual_value(u)));
}

/* Moves the characters of two phases apart. `lead` is the first's rank less the second's. */
static void tell_apart(const pair *at, mf_dual lead)
{
    MF_DUAL(pull, lead.width);
    MF_DUAL(gap, lead.width);
    mf_dual_smooth_step(at->distinctness, mf_dual_abs(gap, lead), 0, distinct_character);
    for (int k = 0; k < 2; k++) {
        bool is_denser = (mf_dual_value(lead) >= 0) == (k == 0);
        mf_dual_smooth_step(pull, mf_dual_divide(pull, at->phase[1 - k].s, at->total), 0,
                            distinct_share);
        mf_dual_multiply(pull, pull, at->distinctness);
        mf_dual_scale(gap, -1, at->character[k]);
        mf_dual_add_constant(gap, is_denser ? MF_CLEAR_CHARACTER : -MF_CLEAR_CHARACTER);
        mf_dual_add_product(at->character[k], 1, pull, gap);
    }
}

/* Returns whether the names hold. */
static bool find_characters(const pair *at)
{
    MF_DUAL(lead, at->total.width);
    MF_DUAL(rank, at->total.width);
    for (int k = 0; k < 2; k++) {
        if (!at->is_present[k])
            continue;
        find_character(at->character[k], rank, at, &at->phase[k]);
        mf_dual_add(lead, k ? -1 : 1, rank);
        mf_dual_add(at->total, 1, at->phase[k].s);
    }
    mf_dual_constant(at->distinctness, 1);
    if (!at->is_present[0] || !at->is_present[1])
        return false;
    tell_apart(at, lead);
    return mf_dual_value(at->character[0]) >= MF_CLEAR_CHARACTER &&
           mf_dual_value(at->character[1]) <= -MF_CLEAR_CHARACTER;
}

static mf_dual curve_at(mf_dual k_r, const pair *at, int slot, mf_dual s)
{
    double by_s = 0, value = mf_relative_permeability_at(at->curves, slot, mf_dual_value(s), &by_s);
    return mf_dual_chain(k_r, value, by_s, s);
}

/* Of a phase on a slot's curve, blended with its share of what the pair would have as one phase. */
static mf_dual relative_permeability(mf_dual k_r, const pair *at, int slot,
                                     const mf_flashed_phase *own)
{
    MF_DUAL(straight, k_r.width);
    mf_dual_multiply(straight, curve_at(straight, at, slot, at->total), own->s);
    mf_dual_divide(straight, straight, at->total);
    mf_dual_add(curve_at(k_r, at, slot, own->s), -1, straight);
    return mf_dual_add(mf_dual_multiply(k_r, k_r, at->distinctness), 1, straight);
}

static void clear_slot(const pair *at, int slot)
{
    const mf_state *state = at->state;
    for (int balance = 0; balance < state->n_x; balance++)
        mf_dual_constant(mf_component_mobility(state, at->point, slot, balance), 0);
    if (state->gravity) {
        mf_dual_constant(mf_presence(state, at->point, slot), 0);
        mf_dual_constant(mf_specific_weight(state, at->point, slot), 0);
    }
    if (state->diffusive)
        mf_dual_constant(mf_phase_moles(state, at->point, slot), 0);
}

static void add_mobility(const pair *at, int slot, const mf_flashed_phase *own, mf_dual share)
{
    MF_DUAL(mobility, share.width);
    mf_dual_multiply(mobility, relative_permeability(mobility, at, slot, own), share);
    mf_dual_divide(mobility, mf_dual_multiply(mobility, mobility, own->rho), own->mu);
    for (int balance = 0; balance < at->state->n_x; balance++)
        mf_dual_add_product(mf_component_mobility(at->state, at->point, slot, balance), 1, mobility,
                            mf_content_of(at->state, own, balance));
}

static void add_weight(const pair *at, int slot, const mf_flashed_phase *own, mf_dual share)
{
    MF_DUAL(presence, share.width);
    MF_DUAL(density, share.width);
    mf_dual_multiply(presence, share, own->s);
    mf_molar_mean(density, at->state, own, at->model->fluid->molar_mass);
    mf_dual_add(mf_presence(at->state, at->point, slot), 1, presence);
    mf_dual_add_product(mf_specific_weight(at->state, at->point, slot), at->model->gravity,
                        presence, mf_dual_multiply(density, density, own->rho));
}

/* The slot's contents are a running mean, weighted by moles. */
static void add_moles(const pair *at, int slot, const mf_flashed_phase *own, mf_dual share)
{
    MF_DUAL(weight, share.width);
    MF_DUAL(difference, share.width);
    mf_dual_multiply(weight, mf_dual_multiply(weight, share, own->s), own->rho);
    if (!(mf_dual_value(weight) > 0))
        return;
    mf_dual_divide(weight, weight,
                   mf_dual_add(mf_phase_moles(at->state, at->point, slot), 1, weight));
    for (int balance = 0; balance < at->state->n_x; balance++) {
        mf_dual mean = mf_phase_content(at->state, at->point, slot, balance);
        mf_dual_add(mf_dual_copy(difference, mf_content_of(at->state, own, balance)), -1, mean);
        mf_dual_add_product(mean, 1, weight, difference);
    }
}

/* `side` is 0 for the liquid's slot and 1 for the gas's. Gives its `saturation` too. */
static void fill_slot(const pair *at, int side, mf_dual saturation)
{
    const int slot = at->slot[side];
    MF_DUAL(u, saturation.width);
    MF_DUAL(share, saturation.width);
    clear_slot(at, slot);
    mf_dual_constant(saturation, 0);
    for (int k = 0; k < 2; k++) {
        if (!at->is_present[k])
            continue;
        mf_dual_smooth_step(share, mf_dual_scale(u, side ? -1 : 1, at->character[k]), -1, 1);
        mf_dual_add_product(saturation, 1, share, at->phase[k].s);
        add_mobility(at, slot, &at->phase[k], share);
        if (at->state->gravity)
            add_weight(at, slot, &at->phase[k], share);
        if (at->state->diffusive)
            add_moles(at, slot, &at->phase[k], share);
    }
}

/* The mean over the phases, by saturation. */
static void find_tension(mf_dual tension, const pair *at)
{
    MF_DUAL(own, tension.width);
    mf_dual_constant(tension, 0);
    for (int k = 0; k < 2; k++)
        if (at->is_present[k])
            mf_dual_add_product(tension, 1, at->phase[k].s,
                                mf_dual_smooth_step(own, mf_dual_abs(own, at->character[k]), 1,
                                                    MF_CLEAR_CHARACTER));
    mf_dual_divide(tension, tension, at->total);
}

bool mf_blend_phases(mf_state *state, const mf_model *model, const mf_rock_curves *curves,
                     mf_index point, mf_dual rows, mf_dual wetting, mf_dual tension,
                     mf_dual distinctness)
{
    MF_DUAL(total, state->width);

    MF_DUAL(first, state->width);
    MF_DUAL(second, state->width);
    MF_DUAL(saturation, state->width);
    pair at = {state,
               model,
               curves,
               point,
               .slot = {state->miscible.dense, state->miscible.gas},
               .total = total,
               .distinctness = distinctness,
               .character = {first, second}};
    for (int k = 0; k < 2; k++) {
        at.phase[k] = mf_flashed_phase_of(state, rows, at.slot[k]);
        at.is_present[k] = mf_dual_value(at.phase[k].s) > 0;
    }
    if (find_characters(&at))
        return false;
    mf_dual_constant(tension, 1);
    for (int side = 0; side < 2; side++) {
        fill_slot(&at, side, saturation);
        if (at.slot[side] != curves->wetting)
            continue;
        mf_dual_copy(wetting, saturation);
        find_tension(tension, &at);
    }
    return true;
}
