/* Appleyard's chop, for the unknowns (p, h, z). In each cell, dh and dz are divided by the largest
 * of several ratios of a predicted change to its limit. dp has a limit of its own: dividing it too
 * would distort the pressure differences to the neighbours, and so all their fluxes. */
#include "flowsolver/solver/newton/chop.h"

#include <math.h>

/* How far a cell's linearisation is trusted; dh is in J/mol, and dp in Pa or as a share of p. */
static const double largest_ds = 0.35, largest_dh = 6000, largest_dz = 0.2;
static const double largest_dp_share = 0.3, safe_dp = 1e6, least_density_ratio = 0.5;
static const double harmless_dT = 0.5; /* K */
/* An s, h or z that turns back after so long an update is taken to oscillate. */
static const double least_cycling_ds = 0.01, least_cycling_dh = 200, least_cycling_dz = 1e-4;
/* Of a mole fraction, what one update must leave. */
static const double least_remainder = 0.05;
/* Of a new phase under capillarity: the share that one update may take, and what it always may. */
static const double largest_loss = 0.7, trace_ds = 5e-4;

/* One cell's update. */
typedef struct {
    const mf_state *state;
    mf_index cell;
    double *dX;
    mf_cell_past *past;
    mf_safeguard_set safeguards, acted;
    bool may_oscillate;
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

/* A cell at a front can jump to and fro across a phase boundary for ever. Halving its trust region
 * at each turn closes in on the boundary, as bisection would. */
static double revise_trust(step *at, double trusted, bool turns_back, double last, double largest)
{
    if (!(at->may_oscillate && turns_back))
        return fmin(1.5 * trusted, largest);
    at->acted |= mf_safeguard_bit(MF_OSCILLATION_DAMPING);
    return 0.5 * fabs(last);
}

static void chop_saturations(step *at)
{
    mf_cell_past *past = at->past;
    int n_phases = at->state->n_phases;
    double ds[MF_MAX_PHASES], agreement = 0, last = 0;
    for (int phase = 0; phase < n_phases; phase++) {
        ds[phase] = mf_dual_change(mf_saturation(at->state, at->cell, phase), at->dX);
        agreement += ds[phase] * past->ds[phase];
        last = fmax(last, fabs(past->ds[phase]));
    }
    past->trusted_ds = revise_trust(at, past->trusted_ds, agreement < 0 && last > least_cycling_ds,
                                    last, largest_ds);
    for (int phase = 0; phase < n_phases; phase++)
        divide_at_least(at, fabs(ds[phase]) / past->trusted_ds, MF_SATURATION_CHOP);
    for (int phase = 0; phase < n_phases; phase++)
        past->ds[phase] = ds[phase] / at->divisor;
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

/* Cold, dense fluid can make a single phase's h oscillate, by turning flows on and off. */
static void chop_enthalpy(step *at)
{
    mf_cell_past *past = at->past;
    bool stays_alone =
        past->phases == at->state->phases[at->cell] && !mf_has_several_phases(at->state, at->cell);
    bool turns_back =
        stays_alone && at->dX[MF_X_H] * past->dh < 0 && fabs(past->dh) > least_cycling_dh;
    past->trusted_dh = revise_trust(at, past->trusted_dh, turns_back, past->dh, largest_dh);
    divide_at_least(at, fabs(at->dX[MF_X_H]) / past->trusted_dh, MF_ENTHALPY_CHOP);
}

/* A trace of a phase can come and go with no saturation to speak of, so z is watched too. */
static void chop_composition(step *at)
{
    mf_cell_past *past = at->past;
    bool turns_back = !at->state->capillary && past->phases != at->state->phases[at->cell] &&
                      at->dX[past->leading] * past->dz < 0 && fabs(past->dz) > least_cycling_dz;
    past->trusted_dz = revise_trust(at, past->trusted_dz, turns_back, past->dz, largest_dz);
    int leading = MF_X_Z;
    for (int j = MF_X_Z + 1; j < at->state->n_x; j++)
        leading = fabs(at->dX[j]) > fabs(at->dX[leading]) ? j : leading;
    past->leading = (unsigned char)leading;
    divide_at_least(at, fabs(at->dX[leading]) / past->trusted_dz, MF_COMPOSITION_CHOP);
}

/* The predicted T may go most of the way to the end of the fluid's range. */
static void bound_temperature(step *at, const mf_fluid_info *fluid)
{
    mf_dual T = mf_temperature(at->state, at->cell);
    double dT = mf_dual_change(T, at->dX) - mf_dual_derivative(T, MF_X_P) * at->dX[MF_X_P];
    double room = 0.8 * fabs(fluid->T_range[dT > 0] - mf_dual_value(T)) + harmless_dT;
    divide_at_least(at, fabs(dT) / room, MF_TEMPERATURE_BOUNDS);
}

/* Capillary pressure is so steep near s = 0 that an update from afar overshoots the solution there.
 * So a phase that has only just appeared is lost again only once it is nearly gone. */
static void delay_disappearance(step *at)
{
    for (int phase = 0; at->past->has_gained_phase && phase < at->state->n_phases; phase++) {
        mf_dual s = mf_saturation(at->state, at->cell, phase);
        if (mf_dual_value(s) > 0)
            divide_at_least(
                at, -mf_dual_change(s, at->dX) / fmax(largest_loss * mf_dual_value(s), trace_ds),
                MF_PHASE_DISAPPEARANCE);
    }
}

static void find_divisor(step *at, const mf_fluid_info *fluid)
{
    chop_saturations(at);
    if (is_on(at, MF_CONSERVED_VARIABLES))
        update_conserved_variables(at);
    chop_enthalpy(at);
    if (at->state->n_x > MF_X_Z)
        chop_composition(at);
    if (at->state->capillary)
        delay_disappearance(at);
    bound_temperature(at, fluid);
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
        if (fabs(cut) > least_cycling_dz)
            at->acted |= mf_safeguard_bit(MF_COMPOSITION_BOUNDS);
    }
}

static void chop_cell(step *at, const mf_fluid_info *fluid)
{
    find_divisor(at, fluid);
    double dp = is_on(at, MF_PRESSURE_CHOP) ? chop_pressure(at) : at->dX[MF_X_P];
    for (int j = 0; j < at->state->n_x; j++)
        at->dX[j] /= at->divisor;
    if (is_on(at, MF_DENSITY_CORRECTION))
        correct_density(at, dp - at->dX[MF_X_P]);
    at->dX[MF_X_P] = dp;
    if (is_on(at, MF_COMPOSITION_BOUNDS))
        bound_composition(at);
    at->past->dz = at->dX[at->past->leading];
    at->past->dh = at->dX[MF_X_H];
    at->past->phases = at->state->phases[at->cell];
    at->past->all_phases |= at->state->phases[at->cell];
}

void mf_chop_update(mf_cell_past *pasts, double *dX, const mf_state *state, const mf_model *model,
                    int iteration, mf_safeguard_set safeguards, int64_t counts[MF_SAFEGUARDS])
{
    bool may_oscillate = iteration >= MF_FIRST_LATE_ITERATION &&
                         mf_has_safeguard(safeguards, MF_OSCILLATION_DAMPING);
#pragma omp parallel for reduction(+ : counts[:MF_SAFEGUARDS])
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        double *cell_dX = dX + (size_t)cell * state->n_x;
        step at = {state, cell, cell_dX, &pasts[cell], safeguards, 0, may_oscillate, 1, 0};
        if (iteration == 0)
            *at.past = (mf_cell_past){
                .trusted_ds = largest_ds, .trusted_dh = largest_dh, .trusted_dz = largest_dz};
        chop_cell(&at, model->fluid);
        for (mf_safeguard k = 0; at.acted && cell < model->grid->n_owned && k < MF_SAFEGUARDS; k++)
            counts[k] += mf_has_safeguard(at.acted, k);
    }
}
