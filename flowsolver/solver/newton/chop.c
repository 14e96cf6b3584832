/* Appleyard's chop, for the unknowns (p, h, z). In each cell, dh and dz are divided by the largest
 * of several ratios of a predicted change to its limit. dp has a limit of its own: dividing it too
 * would distort the pressure differences to the neighbours, and so all their fluxes. */
#include "flowsolver/solver/newton/chop.h"

#include <math.h>

/* How far a cell's linearisation is trusted; dh is in J/mol, and dp in Pa or as a share of p. */
static const double largest_ds = 0.35, largest_dh = 6000;
static const double largest_dp_share = 0.3, safe_dp = 1e6, least_density_ratio = 0.5;
static const double harmless_dT = 0.5; /* K */
/* How far past 0 a saturation may be sent. */
static const double overshoot = 0.01;
/* By what factor p_c may rise and fall, beyond its value at a middling saturation and a
 * negligible share of that. */
static const double largest_rise = 2, largest_drop = 3, middling_saturation = 0.7,
                    negligible_share = 0.02;
enum { BISECTIONS = 16 };
/* Of a mole fraction, what one update must leave. */
static const double least_remainder = 0.05;
/* One cell's update. */
typedef struct {
    const mf_state *state;
    mf_index cell;
    double *dX;

    mf_safeguard_set safeguards, acted;
    double divisor;
    mf_safeguard_set divided_by;
} step;

static bool is_on(const step *at, mf_safeguard safeguard)
{
    return mf_has_safeguard(at->safeguards, safeguard);
}

static void divide_at_least(step *at, double divisor, mf_safeguard safeguard)
{
    if (!is_on(at, safeguard) || !(divisor > at->divisor))
        return;
    at->divisor = divisor;
    at->divided_by = mf_safeguard_bit(safeguard);
}

/* A phase's derivatives end where it does, so the update stops just past that. */
static void chop_saturations(step *at)
{
    for (int phase = 0; phase < at->state->n_phases; phase++) {
        mf_dual s = mf_saturation(at->state, at->cell, phase);
        double ds = mf_dual_change(s, at->dX);
        divide_at_least(at, fabs(ds) / largest_ds, MF_SATURATION_CHOP);
        if (mf_dual_value(s) > 0)
            divide_at_least(at, -ds / (mf_dual_value(s) + overshoot), MF_PHASE_DISAPPEARANCE);
    }
}

/* The accumulation is nearly linear in rho h and rho z, where it is far from that in h and z. So
 * update those: h + dh rho / (rho + drho) = (rho h + d(rho h)) / (rho + drho). */
static void update_conserved_variables(step *at)
{
    mf_dual rho = mf_density(at->state, at->cell);
    double ratio = 1 + mf_dual_change(rho, at->dX) / (mf_dual_value(rho) * at->divisor);
    at->divisor *= fmax(ratio, least_density_ratio);
    if (fabs(ratio - 1) > 0.1)
        at->acted |= mf_safeguard_bit(MF_CONSERVED_VARIABLES);
}

static bool is_moderate(const mf_rock_curves *curves, double s, double before, double typical)
{
    double by_s = 0, after = fabs(mf_capillary_pressure_at(curves, s, &by_s));
    return after <= largest_rise * before + typical &&
           largest_drop * after + negligible_share * typical >= before;
}

/* Capillary pressure rises steeply as a cell dries, and is flat beyond its maximum. Newton's method
 * jumps to and fro across that corner unless p_c changes by a moderate factor at a time. */
static void chop_capillary_pressure(step *at, const mf_rock_curves *curves)
{
    mf_dual wetting = mf_saturation(at->state, at->cell, curves->wetting);
    double s = mf_dual_value(wetting), ds = mf_dual_change(wetting, at->dX), by_s = 0;
    if (fabs(ds) < 1e-6)
        return;
    double typical = fabs(mf_capillary_pressure_at(curves, middling_saturation, &by_s));
    double before = fabs(mf_capillary_pressure_at(curves, s, &by_s));
    double range[2] = {0, 1 / at->divisor};
    if (!(typical > 0) || is_moderate(curves, s + range[1] * ds, before, typical))
        return;
    for (int k = 0; k < BISECTIONS; k++) {
        double share = (range[0] + range[1]) / 2;
        range[!is_moderate(curves, s + share * ds, before, typical)] = share;
    }
    divide_at_least(at, 1 / range[1], MF_CAPILLARY_CHOP);
}

/* The predicted T may go most of the way to the end of the fluid's range. So a cell that leaves the
 * range is one that has to, and not one that a poor iterate has thrown out. */
static void bound_temperature(step *at, const mf_fluid_info *fluid)
{
    mf_dual T = mf_temperature(at->state, at->cell);
    double dT = mf_dual_change(T, at->dX) - mf_dual_derivative(T, MF_X_P) * at->dX[MF_X_P];
    double room = 0.8 * fabs(fluid->T_range[dT > 0] - mf_dual_value(T)) + harmless_dT;
    divide_at_least(at, fabs(dT) / room, MF_TEMPERATURE_BOUNDS);
}

static void find_divisor(step *at, const mf_model *model)
{
    chop_saturations(at);
    if (at->state->capillary && is_on(at, MF_CAPILLARY_CHOP))
        chop_capillary_pressure(at, mf_curves_of(&model->curves, at->cell));
    if (is_on(at, MF_CONSERVED_VARIABLES))
        update_conserved_variables(at);
    divide_at_least(at, fabs(at->dX[MF_X_H]) / largest_dh, MF_ENTHALPY_CHOP);

    bound_temperature(at, model->fluid);
    at->acted |= at->divided_by;
}

static double chop_pressure(step *at)
{
    double largest_fall = largest_dp_share * mf_X(at->state, at->cell)[MF_X_P];
    double dp = mf_clamp(at->dX[MF_X_P], -largest_fall, fmax(largest_fall, safe_dp));
    if (dp != at->dX[MF_X_P])
        at->acted |= mf_safeguard_bit(MF_PRESSURE_CHOP);
    return dp;
}

/* In a boiling cell p moves the density as much as h does. So h offsets the density change of the
 * part `extra_dp` that was not divided, as far as it can without changing T. */
static void correct_density(step *at, double extra_dp)
{
    mf_dual rho = mf_density(at->state, at->cell);
    double T_by_h = fabs(mf_dual_derivative(mf_temperature(at->state, at->cell), MF_X_H));
    if (!mf_has_several_phases(at->state, at->cell) || mf_dual_derivative(rho, MF_X_H) >= 0)
        return;
    double room = T_by_h * largest_dh > harmless_dT ? harmless_dT / T_by_h : largest_dh;
    double dh = -mf_dual_derivative(rho, MF_X_P) * extra_dp / mf_dual_derivative(rho, MF_X_H);
    at->dX[MF_X_H] += mf_clamp(dh, -room, room);
    if (fabs(dh) > 1)
        at->acted |= mf_safeguard_bit(MF_DENSITY_CORRECTION);
}

/* Keeps z inside the simplex. Components differ widely in enthalpy, so h follows at constant T. */
static void bound_composition(step *at)
{
    int n = at->state->n_x;
    const double *X = mf_X(at->state, at->cell);
    mf_dual T = mf_temperature(at->state, at->cell);
    double end[MF_MAX_X];
    for (int j = MF_X_Z; j < n; j++)
        end[j] = fmax(X[j] + at->dX[j], least_remainder * X[j]);
    mf_project_fractions(end, n);
    for (int j = MF_X_Z; j < n; j++) {
        double cut = end[j] - (X[j] + at->dX[j]);
        if (mf_is_warmed_by_h(mf_dual_derivative(T, MF_X_H)))
            at->dX[MF_X_H] -= cut * mf_dual_derivative(T, j) / mf_dual_derivative(T, MF_X_H);
        at->dX[j] += cut;
        if (fabs(cut) > 1e-4)
            at->acted |= mf_safeguard_bit(MF_COMPOSITION_BOUNDS);
    }
}

static void chop_cell(step *at, const mf_model *model)
{
    find_divisor(at, model);
    double dp = is_on(at, MF_PRESSURE_CHOP) ? chop_pressure(at) : at->dX[MF_X_P];
    for (int j = 0; j < at->state->n_x; j++)
        at->dX[j] /= at->divisor;
    if (is_on(at, MF_DENSITY_CORRECTION))
        correct_density(at, dp - at->dX[MF_X_P]);
    at->dX[MF_X_P] = dp;
    if (is_on(at, MF_COMPOSITION_BOUNDS))
        bound_composition(at);
}

void mf_chop_update(double *dX, const mf_state *state, const mf_model *model,
                    mf_safeguard_set safeguards, int64_t counts[MF_SAFEGUARDS])
{
#pragma omp parallel for reduction(+ : counts[:MF_SAFEGUARDS])
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        double *cell_dX = dX + (size_t)cell * state->n_x;
        step at = {state, cell, cell_dX, .safeguards = safeguards, .divisor = 1};
        chop_cell(&at, model);
        for (mf_safeguard k = 0; at.acted && cell < model->grid->n_owned && k < MF_SAFEGUARDS; k++)
            counts[k] += mf_has_safeguard(at.acted, k);
    }
}
