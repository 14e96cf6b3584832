/* Solves h(p, T) = h along an isobar, which passes through up to five segments:
 *
 *     region 1 | region 3 | boiling | region 3 | region 2
 *
 * The outer ones are solved for T. Region 3 is solved for rho and T together, a system that stays
 * regular at the critical point. While it boils, 1/rho and h are linear in the vapour fraction. */
#include "flashservice/backends/if97/equilibrium.h"

static const double least_boiling_p = 611.212677;
/* Within 10 Pa of the critical pressure, the saturation line of region 4 misses the van der Waals
 * loop of region 3. */
static const double most_boiling_p = MF_WATER_PC - 15;
static const double critical_h = 2087.5e3;
enum { ITERATION_LIMIT = 60 };

typedef enum { FOUND, COLDER, HOTTER, LOST } finding;

typedef struct {
    double p, h;
    mf_dual saturation_T; /* continued by constants beyond its ends */
    mf_water_equilibrium *state;
} isobar;

static mf_dual saturation_T(double p)
{
    if (p < least_boiling_p)
        return mf_constant(MF_WATER_LEAST_T);
    return mf_if97_saturation_T((mf_dual){mf_min(p, MF_WATER_PC), 1, 0});
}

/* Takes `water` as the only phase, and removes its remaining error in h by a first-order
 * correction. */
static void settle(const isobar *line, mf_water *water)
{
    mf_water_rebase(water, water->p, water->h);
    double lack = line->h - water->h.value;
    water->T.value += water->T.by_b * lack;
    water->rho.value += water->rho.by_b * lack;
    water->cp.value += water->cp.by_b * lack;
    water->cv.value += water->cv.by_b * lack;
    water->rho_by_p.value += water->rho_by_p.by_b * lack;
    water->h = (mf_dual){line->h, 0, 1};
    line->state->phase[0] = *water;
    line->state->boils = false;
    line->state->gas_saturation = mf_constant(water->rho.value > MF_WATER_RHOC ? 0 : 1);
}

/* Halley's method, from T within [low, high]. Unless FOUND, `water` is the end that h lies beyond.
 */
static finding find_T(const isobar *line, mf_water_side side, double low, double high, double T,
                      mf_water *water)
{
    double below = -INFINITY, above = INFINITY;
    for (int i = 0; i < ITERATION_LIMIT; i++) {
        T = mf_clamp(T, low, high);
        *water = mf_water_phase(line->p, T, side);
        line->state->iterations++;
        double inverse_derivative = 1 / mf_cross(water->p, water->h),
               lack = line->h - water->h.value;
        double step = lack * mf_cross(water->p, water->T) * inverse_derivative;
        bool beyond = step < 0 ? T == low : T == high;
        if (fabs(step) < (beyond ? 1e-10 : 1e-6)) {
            settle(line, water);
            return FOUND;
        }
        if (beyond)
            return step < 0 ? COLDER : HOTTER;
        *(step > 0 ? &below : &above) = T;
        double second_derivative =
            0.5 * lack * mf_cross(water->p, water->cp) * inverse_derivative / water->cp.value;
        T += step / (1 + mf_clamp(second_derivative, -0.5, 1));
        if (!(T > below && T < above))
            T = (below + above) / 2;
    }
    return LOST;
}

static finding find_liquid(const isobar *line, mf_water *water)
{
    if (line->p < least_boiling_p)
        return COLDER;
    double high = mf_min(line->saturation_T.value, mf_water_region3_start());
    double h = mf_clamp(line->h / 1e6, 0, 2), p = line->p / 1e8;
    double guess =
        273.15 + h * (238 + h * (13 - 18 * h)) + p * (-23 + h * h * 19); /* a rough fit */
    return find_T(line, MF_WATER_LIQUID, MF_WATER_LEAST_T, high, guess, water);
}

static finding find_gas(const isobar *line, mf_water *water)
{
    double low = mf_max(line->saturation_T.value, mf_water_region3_end(line->p));
    double ideal = MF_WATER_LEAST_T + (line->h - 2.5e6) / 2000;
    double guess = ideal + (line->h > 2.81e6 ? 170 * line->p / (line->p + 2e7) : 0);
    return find_T(line, MF_WATER_GAS, low, MF_WATER_MOST_T, guess, water);
}

/* Newton's method in ln rho and ln T, from between two states whose enthalpies enclose h. */
static finding find_in_region3(const isobar *line, const mf_water *cold, const mf_water *hot)
{
    double share = (line->h - cold->h.value) / (hot->h.value - cold->h.value);
    double rho =
        1 / ((1 - share * sqrt(share)) / cold->rho.value + share * sqrt(share) / hot->rho.value);
    double T = cold->T.value + share * (hot->T.value - cold->T.value);
    for (int i = 0; i < ITERATION_LIMIT; i++) {
        mf_water water = mf_if97_region3(rho, T);
        line->state->iterations++;
        double dp = line->p - water.p.value, dh = line->h - water.h.value;
        double inverse = 1 / mf_cross(water.p, water.h);
        double swell = (dp * water.h.by_b - dh * water.p.by_b) * inverse;
        double cool = (dh * water.p.by_a - dp * water.h.by_a) * inverse;
        if (fabs(swell) + fabs(cool) < 1e-12) {
            settle(line, &water);
            return FOUND;
        }
        rho = mf_clamp(rho * (1 + swell), 0.999 * hot->rho.value, 1.001 * cold->rho.value);
        T = mf_clamp(T * (1 - cool), cold->T.value - 1e-3, hot->T.value + 1e-3);
    }
    return LOST;
}

/* Turns derivatives into those along the saturation line, by p. */
static void follow_saturation(const isobar *line, mf_water *water)
{
    mf_dual off_line = mf_chain2(water->T, water->p, 0, 1, -line->saturation_T.by_a);
    mf_water_rebase(water, water->p, off_line);
    water->T = line->saturation_T;
    water->rho.by_b = water->h.by_b = water->cp.by_b = water->cv.by_b = water->rho_by_p.by_b = 0;
}

static void boil(const isobar *line, mf_water *liquid, mf_water *gas)
{
    follow_saturation(line, liquid);
    follow_saturation(line, gas);
    mf_dual h = {line->h, 0, 1};
    mf_dual gas_volume = mf_over(mf_minus(h, liquid->h), gas->rho);
    mf_dual liquid_volume = mf_over(mf_minus(gas->h, h), liquid->rho);
    line->state->gas_saturation = mf_over(gas_volume, mf_plus(gas_volume, liquid_volume));
    line->state->phase[MF_WATER_LIQUID] = *liquid;
    line->state->phase[MF_WATER_GAS] = *gas;
    line->state->boils = true;
}

/* For an h between the hot end of region 1 and the cold end of region 2. */
static finding find_between(const isobar *line, const mf_water *cold, const mf_water *hot)
{
    if (line->p > most_boiling_p)
        return find_in_region3(line, cold, hot);
    double T = line->saturation_T.value;
    mf_water liquid = cold->T.value < T ? mf_water_phase(line->p, T, MF_WATER_LIQUID) : *cold;
    if (line->h < liquid.h.value)
        return find_in_region3(line, cold, &liquid);
    mf_water gas = hot->T.value > T ? mf_water_phase(line->p, T, MF_WATER_GAS) : *hot;
    if (line->h > gas.h.value)
        return find_in_region3(line, &gas, hot);
    boil(line, &liquid, &gas);
    return FOUND;
}

static finding find(const isobar *line)
{
    mf_water cold, hot;
    bool liquid_first = line->h < critical_h;
    finding found = liquid_first ? find_liquid(line, &cold) : find_gas(line, &hot);
    if (found != (liquid_first ? HOTTER : COLDER))
        return found;
    if (line->p < least_boiling_p)
        return COLDER;
    found = liquid_first ? find_gas(line, &hot) : find_liquid(line, &cold);
    return found == (liquid_first ? COLDER : HOTTER) ? find_between(line, &cold, &hot) : found;
}

mf_cell_status mf_water_at_ph(double p, double h, mf_water_equilibrium *state)
{
    if (fabs(h) > 1e7)
        return MF_CELL_OUT_OF_RANGE;
    finding found = find(&(isobar){p, h, saturation_T(p), state});
    if (found == LOST)
        return MF_CELL_FAILED;
    return found == FOUND ? MF_CELL_OK : MF_CELL_OUT_OF_RANGE;
}

void mf_water_at_pT(double p, double T, mf_water_equilibrium *state)
{
    bool liquid = p >= least_boiling_p && T <= saturation_T(p).value;
    mf_water water = mf_water_phase(p, T, liquid ? MF_WATER_LIQUID : MF_WATER_GAS);
    settle(&(isobar){.p = p, .h = water.h.value, .state = state}, &water);
}
