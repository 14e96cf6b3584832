/* From the phases' properties to the terms of the balances, by the chain rule:
 *
 *     rho     = sum s rho_phase
 *     phi     = phi_0 exp(c (p - p_ref))
 *     store_i = V phi rho z_i
 *     store_e = V (phi (rho h - p) + (1 - phi_0) rho_s c_s T)
 *     kappa   = phi_0 sum s kappa_phase + (1 - phi_0) kappa_s
 *     carried = rho_phase k_r(s) / mu * (x_i or h_phase)
 *     load    = s rho_phase g sum x_i M_i
 *     excess  = s_w p_entry, less p_c for the wetting phase
 *
 * So p is the pressure of a phase that is alone, and without an entry pressure always the gas's.
 */
#include "flowsolver/state/terms.h"

#include <math.h>
#include <string.h>

#include "flowsolver/state/roles.h"
#include "flowsolver/state/specialise.h"
#include "protocol/flash/batch.h"

enum { MAX_WIDTH = MF_AT_DERIVATIVE + MF_MAX_X };

static const double *property(const mf_state *state, const double *properties, int phase, int which)
{
    return properties + (size_t)mf_phase_row(state->n_x - 1, phase, which) * state->width;
}

static void multiply(int width, const double *a, const double *b, double *restrict product)
{
    product[0] = a[0] * b[0];
    for (int d = 1; d < width; d++)
        product[d] = a[d] * b[0] + a[0] * b[d];
}

static void fill_density(mf_state *state, mf_index point, const double *properties)
{
    double *rho = mf_term(state, point, MF_TERM_RHO), share[MAX_WIDTH];
    memset(rho, 0, (size_t)state->width * sizeof *rho);
    for (int phase = 0; phase < state->n_phases; phase++) {
        multiply(state->width, property(state, properties, phase, MF_PHASE_S),
                 property(state, properties, phase, MF_PHASE_RHO), share);
        for (int d = 0; d < state->width; d++)
            rho[d] += share[d];
    }
}

static void fill_carried(mf_state *state, const mf_rock_curves *curves, mf_index point, int phase,
                         const double *properties)
{
    const double *s = property(state, properties, phase, MF_PHASE_S);
    const double *rho = property(state, properties, phase, MF_PHASE_RHO);
    const double *mu = property(state, properties, phase, MF_PHASE_MU);
    double slope = 0, fluidity = 1 / mu[0], mobility[MAX_WIDTH];
    double k_r = mf_relative_permeability_at(curves, phase, s[0], &slope);
    mobility[0] = rho[0] * k_r * fluidity;
    for (int d = 1; d < state->width; d++)
        mobility[d] = (rho[d] * k_r + rho[0] * slope * s[d] - mobility[0] * mu[d]) * fluidity;

    int energy = state->n_x - 1;
    for (int balance = 0; balance <= energy; balance++) {
        int which = balance == energy ? MF_PHASE_H : MF_PHASE_X + balance;
        multiply(state->width, mobility, property(state, properties, phase, which),
                 mf_carried(state, point, phase, balance));
    }
}

static void fill_load(mf_state *state, const mf_model *model, mf_index point, int phase,
                      const double *properties)
{
    double weight[MAX_WIDTH], moles[MAX_WIDTH]; /* N/mol, and mol per m3 of pores */
    memset(weight, 0, (size_t)state->width * sizeof *weight);
    for (int d = 0; d < state->width; d++) {
        for (int i = 0; i < state->n_x - 1; i++)
            weight[d] += model->gravity * model->fluid->molar_mass[i] *
                         property(state, properties, phase, MF_PHASE_X + i)[d];
    }
    multiply(state->width, property(state, properties, phase, MF_PHASE_S),
             property(state, properties, phase, MF_PHASE_RHO), moles);
    multiply(state->width, moles, weight, mf_load(state, point, phase));
}

static void fill_excess_pressures(mf_state *state, const mf_rock_curves *curves, mf_index point)
{
    const double *s = mf_saturation(state, point, curves->wetting);
    double slope = 0, p_c = mf_capillary_pressure_at(curves, s[0], &slope);
    for (int phase = 0; phase < state->n_phases; phase++) {
        double *excess = mf_excess_pressure(state, point, phase);
        bool wets = phase == curves->wetting;
        excess[0] = s[0] * curves->entry_pressure - (wets ? p_c : 0);
        for (int d = 1; d < state->width; d++)
            excess[d] = (curves->entry_pressure - (wets ? slope : 0)) * s[d];
    }
}

/* As differences from the first phase, so that equal conductivities give exactly a constant. */
static void fill_conductivity(mf_state *state, const mf_rock *rock, mf_index cell,
                              const double *properties)
{
    double *kappa = mf_term(state, cell, MF_TERM_KAPPA), excess[MAX_WIDTH] = {0}, share[MAX_WIDTH];
    const double *first = property(state, properties, 0, MF_PHASE_KAPPA);
    double weight = rock->fluid_share[cell];
    for (int d = 0; d < state->width; d++)
        kappa[d] = weight * first[d];
    for (int phase = 1; phase < state->n_phases; phase++) {
        const double *own = property(state, properties, phase, MF_PHASE_KAPPA);
        for (int d = 0; d < state->width; d++)
            excess[d] = own[d] - first[d];
        multiply(state->width, property(state, properties, phase, MF_PHASE_S), excess, share);
        for (int d = 0; d < state->width; d++)
            kappa[d] += weight * share[d];
    }
    kappa[MF_AT_VALUE] += rock->conductivity[cell];
}

static double pore_volume(const mf_model *model, mf_index cell, double p)
{
    const mf_rock *rock = &model->rock;
    double pores = model->grid->volume[cell] * rock->porosity[cell];
    if (!rock->compressible)
        return pores;
    double reference = rock->reference_pressure[cell];
    if (reference == MF_AT_INITIAL_PRESSURE)
        reference = model->initial.p[cell];
    return pores * exp(rock->compressibility[cell] * (p - reference));
}

static void fill_stores(mf_state *state, const mf_model *model, mf_index cell)
{
    const double *X = mf_X(state, cell), *rho = mf_term(state, cell, MF_TERM_RHO);
    double volume = model->grid->volume[cell], pores = pore_volume(model, cell, X[MF_X_P]);
    double moles = pores * rho[MF_AT_VALUE];
    int energy = state->n_x - 1;
    for (int i = 0; i < energy; i++) {
        double *store = mf_store(state, cell, i), z = mf_overall_fraction(state, cell, i);
        for (int d = 0; d < state->width; d++)
            store[d] = pores * z * rho[d];
        if (i > 0) {
            store[MF_AT_DERIVATIVE + MF_X_Z + i - 1] += moles;
            mf_store(state, cell, 0)[MF_AT_DERIVATIVE + MF_X_Z + i - 1] -= moles;
        }
    }

    const double *T = mf_term(state, cell, MF_TERM_T);
    double *heat = mf_store(state, cell, energy), grains = volume * model->rock.heat_capacity[cell];
    for (int d = 0; d < state->width; d++)
        heat[d] = pores * X[MF_X_H] * rho[d] + grains * T[d];
    heat[MF_AT_VALUE] -= pores * X[MF_X_P];
    heat[MF_AT_DERIVATIVE + MF_X_P] -= pores;
    heat[MF_AT_DERIVATIVE + MF_X_H] += moles;
    if (!model->rock.compressible)
        return;

    double c = model->rock.compressibility[cell];
    for (int i = 0; i < energy; i++)
        mf_store(state, cell, i)[MF_AT_DERIVATIVE + MF_X_P] +=
            c * mf_store(state, cell, i)[MF_AT_VALUE];
    heat[MF_AT_DERIVATIVE + MF_X_P] += c * (moles * X[MF_X_H] - pores * X[MF_X_P]);
}

static void fill_steam_fraction(mf_state *state, const mf_fluid_info *fluid, mf_index point,
                                const double *properties)
{
    double steam = 0, all = 0;
    for (int phase = 0; phase < state->n_phases; phase++) {
        double mass = 0;
        for (int i = 0; i < fluid->n_components; i++)
            mass += fluid->molar_mass[i] * *property(state, properties, phase, MF_PHASE_X + i);
        mass *= *property(state, properties, phase, MF_PHASE_S) *
                *property(state, properties, phase, MF_PHASE_RHO);
        steam += mf_is_gas(fluid, phase) ? mass : 0;
        all += mass;
    }
    *mf_steam_fraction(state, point) = steam / all;
}

static void fill_terms(mf_state *state, const mf_model *model, mf_index point, double *properties)
{
    size_t bytes = (size_t)state->width * sizeof(double);
    if (state->marker >= 0)
        mf_assign_roles(properties, state->width, model->fluid, state->marker);
    mf_index cell =
        point < state->n_cells ? point : model->boundary_states[point - state->n_cells].cell;
    const mf_rock_curves *curves = mf_curves_of(&model->curves, cell);
    memcpy(mf_term(state, point, MF_TERM_T), properties, bytes);
    for (int phase = 0; phase < state->n_phases; phase++) {
        const double *s = property(state, properties, phase, MF_PHASE_S);
        memcpy(mf_saturation(state, point, phase), s, bytes);
        fill_carried(state, curves, point, phase, properties);
        if (state->heavy)
            fill_load(state, model, point, phase, properties);
    }
    if (state->capillary)
        fill_excess_pressures(state, curves, point);
    mf_note_phases(state, point);
    fill_density(state, point, properties);
    if (point < state->n_cells) {
        fill_conductivity(state, &model->rock, point, properties);
        fill_stores(state, model, point);
    } else {
        fill_steam_fraction(state, model->fluid, point, properties);
    }
}

MF_SPECIALISED void mf_terms_fill(mf_state *state, const mf_model *model, mf_index point,
                                  double *properties)
{
    MF_CALL_SPECIALISED(fill_terms, state, model, point, properties);
}
