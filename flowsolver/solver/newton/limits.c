#include "flowsolver/solver/newton/limits.h"

#include <math.h>

#include "protocol/flash/batch.h"

/* How far a cell's linearisation is trusted; dh is in J/mol, and dp in Pa or as a share of p. */
static const double largest_ds = 0.35, largest_dh = 6000, largest_dz = 0.2;
static const double largest_dp_share = 0.3, safe_dp = 1e6, least_density_ratio = 0.5;
static const double harmless_dT = 0.5; /* K */
/* An s, h or z that turns back after so long a step is taken to cycle. */
static const double least_cycling_ds = 0.01, least_cycling_dh = 200, least_cycling_dz = 1e-4;
/* Of a mole fraction, what one step must leave. */
static const double least_remainder = 0.05;
/* Of a new phase under capillarity: the share that one step may take, and a step that always may.
 */
static const double largest_loss = 0.7, trace_ds = 5e-4;

/* One cell's step. */
typedef struct {
    const mf_state *state;
    mf_index cell;
    double *dX;
    mf_cell_past *past;
} step;

static double change_of(const step *at, const double *quantity)
{
    return mf_change(quantity + MF_AT_CORRECTION, at->dX, at->state->n_x);
}

/* A cell at a steam front can jump to and fro across a phase boundary for ever. Halving its step at
 * each turn closes in on the boundary, as bisection would. */
static void revise_trust(mf_cell_past *past, const double *ds, int n_phases)
{
    double agreement = 0, last = 0;
    for (int phase = 0; phase < n_phases; phase++) {
        agreement += ds[phase] * past->ds[phase];
        last = fmax(last, fabs(past->ds[phase]));
    }
    bool cycles = agreement < 0 && last > least_cycling_ds;
    past->trusted_ds = cycles ? 0.5 * last : fmin(1.5 * past->trusted_ds, largest_ds);
}

/* By how much to divide the step for the sake of its saturations. Notes the step so divided. */
static double saturation_excess(const step *at, int iteration)
{
    int n_phases = at->state->n_phases;
    double ds[MF_MAX_PHASES], over = 1;
    for (int phase = 0; phase < n_phases; phase++)
        ds[phase] = change_of(at, mf_saturation(at->state, at->cell, phase));
    if (iteration >= MF_FIRST_LATE_ITERATION)
        revise_trust(at->past, ds, n_phases);
    for (int phase = 0; phase < n_phases; phase++)
        over = fmax(over, fabs(ds[phase]) / at->past->trusted_ds);
    for (int phase = 0; phase < n_phases; phase++)
        at->past->ds[phase] = ds[phase] / over;
    return over;
}

/* Cold, heavy fluid can do the same to a lone phase's h, by turning flows on and off. */
static double enthalpy_excess(const step *at, int iteration)
{
    mf_cell_past *past = at->past;
    bool stays_alone =
        past->phases == at->state->phases[at->cell] && !mf_has_several_phases(at->state, at->cell);
    bool cycles = iteration >= MF_FIRST_LATE_ITERATION && stays_alone &&
                  at->dX[MF_X_H] * past->dh < 0 && fabs(past->dh) > least_cycling_dh;
    past->trusted_dh = cycles ? 0.5 * fabs(past->dh) : fmin(1.5 * past->trusted_dh, largest_dh);
    return fabs(at->dX[MF_X_H]) / past->trusted_dh;
}

static int leading_fraction(const step *at)
{
    int leading = MF_X_Z;
    for (int j = MF_X_Z + 1; j < at->state->n_x; j++)
        leading = fabs(at->dX[j]) > fabs(at->dX[leading]) ? j : leading;
    return leading;
}

/* And a trace of a phase can come and go with no saturation to speak of. Only for mixtures;
 * capillarity has a rule of its own. */
static double composition_excess(const step *at, int iteration)
{
    mf_cell_past *past = at->past;
    bool cycles = !at->state->capillary && iteration >= MF_FIRST_LATE_ITERATION &&
                  past->phases != at->state->phases[at->cell] &&
                  at->dX[past->leading] * past->dz < 0 && fabs(past->dz) > least_cycling_dz;
    past->trusted_dz = cycles ? 0.5 * fabs(past->dz) : fmin(1.5 * past->trusted_dz, largest_dz);
    past->leading = (unsigned char)leading_fraction(at);
    return fabs(at->dX[past->leading]) / past->trusted_dz;
}

/* The stores are nearly linear in rho h and rho z, where they are far from it in h and z. So step
 * in those: h + dh rho / (rho + drho) = (rho h + d(rho h)) / (rho + drho). */
static double with_compression(const step *at, double over)
{
    const double *rho = mf_term(at->state, at->cell, MF_TERM_RHO);
    return over * fmax(1 + change_of(at, rho) / (rho[MF_AT_VALUE] * over), least_density_ratio);
}

/* The linear T may go most of the way to the end of the fluid's range. */
static double range_excess(const step *at, const mf_fluid_info *fluid)
{
    const double *T = mf_term(at->state, at->cell, MF_TERM_T);
    double dT = change_of(at, T) - T[MF_AT_DERIVATIVE + MF_X_P] * at->dX[MF_X_P];
    return fabs(dT) / (0.8 * fabs(fluid->T_range[dT > 0] - T[MF_AT_VALUE]) + harmless_dT);
}

/* Capillary pressure is so steep near s = 0 that a step from afar overshoots the solution there. So
 * a phase that has only just appeared is lost again only once it is nearly gone. */
static double vanishing_excess(const step *at)
{
    double over = 0;
    for (int phase = 0; at->past->has_gained_phase && phase < at->state->n_phases; phase++) {
        const double *s = mf_saturation(at->state, at->cell, phase);
        if (s[MF_AT_VALUE] > 0)
            over = fmax(over, -change_of(at, s) / fmax(largest_loss * s[MF_AT_VALUE], trace_ds));
    }
    return over;
}

/* By how much to divide dh and dz. */
static double divisor_of(const step *at, const mf_fluid_info *fluid, int iteration)
{
    double over = with_compression(at, saturation_excess(at, iteration));
    over = fmax(over, enthalpy_excess(at, iteration));
    if (at->state->n_x > MF_X_Z)
        over = fmax(over, composition_excess(at, iteration));
    if (at->state->capillary)
        over = fmax(over, vanishing_excess(at));
    return fmax(over, range_excess(at, fluid));
}

/* The pressure does not share the divisor, for a dent in it would upset all the neighbours' fluxes.
 * In a boiling cell it moves the density as much as h does, so h makes up for the `extra_dp`, as
 * far as it can without changing T. */
static double make_up_for_pressure(const step *at, double extra_dp)
{
    const double *rho = mf_term(at->state, at->cell, MF_TERM_RHO) + MF_AT_DERIVATIVE;
    double T_by_h = fabs(mf_term(at->state, at->cell, MF_TERM_T)[MF_AT_DERIVATIVE + MF_X_H]);
    if (!mf_has_several_phases(at->state, at->cell) || rho[MF_X_H] >= 0)
        return 0;
    double room = T_by_h * largest_dh > harmless_dT ? harmless_dT / T_by_h : largest_dh;
    return mf_clamp(-rho[MF_X_P] * extra_dp / rho[MF_X_H], -room, room);
}

/* Components differ widely in enthalpy, so where z stops at its bounds h must follow, or T leaps.
 */
static void stop_at_bounds(const step *at)
{
    int n = at->state->n_x;
    const double *X = mf_X(at->state, at->cell);
    const double *T = mf_term(at->state, at->cell, MF_TERM_T) + MF_AT_DERIVATIVE;
    double end[MF_MAX_X];
    for (int j = MF_X_Z; j < n; j++)
        end[j] = fmax(X[j] + at->dX[j], least_remainder * X[j]);
    mf_project_fractions(end, n);
    for (int j = MF_X_Z; j < n; j++) {
        double cut = end[j] - (X[j] + at->dX[j]);
        if (mf_is_warmed_by_h(T[MF_X_H]))
            at->dX[MF_X_H] -= cut * T[j] / T[MF_X_H];
        at->dX[j] += cut;
    }
}

void mf_limit_step(mf_cell_past *pasts, double *dX, const mf_state *state,
                   const mf_fluid_info *fluid, int iteration)
{
#pragma omp parallel for
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        double *cell_dX = dX + (size_t)cell * state->n_x;
        step at = {state, cell, cell_dX, &pasts[cell]};
        if (iteration == 0)
            *at.past = (mf_cell_past){
                .trusted_ds = largest_ds, .trusted_dh = largest_dh, .trusted_dz = largest_dz};
        double divisor = divisor_of(&at, fluid, iteration);
        double largest_fall = largest_dp_share * mf_X(state, cell)[MF_X_P];
        double dp = mf_clamp(at.dX[MF_X_P], -largest_fall, fmax(largest_fall, safe_dp));
        for (int j = 0; j < state->n_x; j++)
            at.dX[j] /= divisor;
        at.dX[MF_X_H] += make_up_for_pressure(&at, dp - at.dX[MF_X_P]);
        at.dX[MF_X_P] = dp;
        stop_at_bounds(&at);
        at.past->dz = at.dX[at.past->leading];
        at.past->dh = at.dX[MF_X_H];
        at.past->phases = state->phases[cell];
        at.past->all_phases |= state->phases[cell];
    }
}
