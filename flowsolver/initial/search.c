/* Along a tie line the phases keep their properties, so one flash that finds them all gives the
 * state with any saturations s, by the lever rule:
 *
 *     y_j = s_j rho_j / sum s rho,    h = sum y_j h_j,    z = sum y_j x_j.
 *
 * What remains is to find such a flash: by bisection in T and then h at a given pressure, by
 * bisection in p and then the Clausius-Clapeyron dp/dT = dh / (T dv) at a given temperature, and by
 * a scan of z for two components at a given p and T. */
#include "flowsolver/initial/search.h"

#include "protocol/flash/batch.h"

enum { ROUND_LIMIT = 80 };

static const double close_in_s = 1e-10, close_in_T = 1e-11; /* the second is relative */
static const double close_in_p = 1e-6;                      /* likewise */
static const double widest_log_odds = 12;                   /* of a scanned mole fraction */

static double *row(const mf_search *search, const mf_fluid_info *fluid, int phase, int property)
{
    return search->properties + mf_phase_row(fluid->n_components, phase, property);
}

double mf_search_property(const mf_search *search, const mf_fluid_info *fluid, int phase,
                          int property)
{
    return *row(search, fluid, phase, property);
}

static int count_phases(const mf_search *search, const mf_fluid_info *fluid)
{
    int count = 0;
    for (int phase = 0; phase < fluid->n_phases; phase++)
        count += *row(search, fluid, phase, MF_PHASE_S) > 0;
    return count;
}

/* Phases with no given saturation share the rest in their present ratio. False if the flash lacks a
 * phase that is needed. */
static bool complete_saturations(const mf_search *search, const mf_fluid_info *fluid, double *s)
{
    double rest = 1, free_now = 0;
    for (int phase = 0; phase < fluid->n_phases; phase++) {
        double wanted = search->s_wanted[phase], now = *row(search, fluid, phase, MF_PHASE_S);
        if (wanted > 0 && !(now > 0))
            return false;
        rest -= fmax(wanted, 0);
        free_now += wanted < 0 ? now : 0;
        s[phase] = wanted < 0 ? now : wanted;
    }
    for (int phase = 0; free_now > 0 && phase < fluid->n_phases; phase++)
        if (search->s_wanted[phase] < 0)
            s[phase] *= fmax(rest, 0) / free_now;
    return count_phases(search, fluid) > 1 && (free_now > 0 || rest < 1e-3);
}

/* Ends the search, if the phases that were found can take the wanted saturations. */
static bool apply_lever_rule(mf_search *search, const mf_fluid_info *fluid)
{
    double s[MF_MAX_PHASES], moles = 0;
    if (!complete_saturations(search, fluid, s))
        return false;
    for (int phase = 0; phase < fluid->n_phases; phase++)
        moles += s[phase] * *row(search, fluid, phase, MF_PHASE_RHO);
    bool mixes = search->kind == MF_BY_P_T_S;
    for (int i = 0; mixes && i < fluid->n_components; i++)
        search->z[i] = 0;
    search->h = 0;
    for (int phase = 0; phase < fluid->n_phases; phase++) {
        double y = s[phase] * *row(search, fluid, phase, MF_PHASE_RHO) / moles;
        search->h += y * *row(search, fluid, phase, MF_PHASE_H);
        for (int i = 0; mixes && i < fluid->n_components; i++)
            search->z[i] += y * *row(search, fluid, phase, MF_PHASE_X + i);
        *row(search, fluid, phase, MF_PHASE_S) = s[phase];
    }
    search->done = true;
    return true;
}

static void give_up(mf_search *search, mf_point_failure failure)
{
    search->done = true;
    search->failure = failure;
}

static bool has_one_component(const double *z, int count)
{
    int present = 0;
    for (int i = 0; i < count; i++)
        present += z[i] > 0;
    return present == 1;
}

/* The target saturation of the lightest phase. That phase's saturation rises with h. */
static double wanted_vapour(const mf_search *search, const mf_fluid_info *fluid)
{
    int last = fluid->n_phases - 1;
    double rest = 1;
    for (int phase = 0; phase < last; phase++)
        rest -= fmax(search->s_wanted[phase], 0);
    return search->s_wanted[last] >= 0 ? search->s_wanted[last] : rest;
}

static void advance_at_pressure(mf_search *search, const mf_fluid_info *fluid)
{
    double vapour = *row(search, fluid, fluid->n_phases - 1, MF_PHASE_S);
    double excess = vapour - wanted_vapour(search, fluid);
    bool boils = vapour > 0 && vapour < 1;
    if (boils && (fabs(excess) < close_in_s || has_one_component(search->z, fluid->n_components)) &&
        apply_lever_rule(search, fluid))
        return;
    int side = vapour > 0 && excess >= 0;
    search->bracket[side] = search->properties[MF_ROW_T];
    search->h_bracket[side] = search->h;
    search->h = (search->h_bracket[0] + search->h_bracket[1]) / 2;
    search->T = isnan(search->h) ? (search->bracket[0] + search->bracket[1]) / 2 : 0;
}

static void follow_boiling_curve(mf_search *search, const mf_fluid_info *fluid)
{
    int vapour = fluid->n_phases - 1, liquid = 0;
    while (liquid < vapour - 1 && !(*row(search, fluid, liquid, MF_PHASE_S) > 0))
        liquid++;
    double T = search->properties[MF_ROW_T], miss = search->T_wanted - T;
    double dh = *row(search, fluid, vapour, MF_PHASE_H) - *row(search, fluid, liquid, MF_PHASE_H);
    double dv = 1 / *row(search, fluid, vapour, MF_PHASE_RHO) -
                1 / *row(search, fluid, liquid, MF_PHASE_RHO);
    if (count_phases(search, fluid) < 2 || !(dv > 0))
        give_up(search, MF_POINT_NO_BOILING);
    else if (fabs(miss) > close_in_T * T || !apply_lever_rule(search, fluid))
        search->p += miss * dh / (T * dv);
}

static void advance_at_temperature(mf_search *search, const mf_fluid_info *fluid)
{
    if (search->T == 0) {
        follow_boiling_curve(search, fluid);
        return;
    }
    int side = *row(search, fluid, fluid->n_phases - 1, MF_PHASE_S) > 0;
    search->bracket[side] = search->p;
    search->h_bracket[side] = search->h;
    search->p = sqrt(search->bracket[0] * search->bracket[1]);
    if (search->bracket[0] > (1 + close_in_p) * search->bracket[1])
        return;
    search->h = (search->h_bracket[0] + search->h_bracket[1]) / 2;
    search->T = 0;
}

/* Samples ln(z_2 / z_1) by the van der Corput sequence: 1/2, 1/4, 3/4, 1/8, ... of its range. */
static void scan_compositions(mf_search *search, const mf_fluid_info *fluid)
{
    if (fluid->n_components != 2 || search->rounds >= ROUND_LIMIT) {
        give_up(search, MF_POINT_NO_TIE_LINE);
        return;
    }
    double share = 0;
    for (int digit = 0; search->rounds >> digit; digit++)
        share += ldexp((search->rounds >> digit) & 1, -digit - 1);
    search->z[1] = 1 / (1 + exp(widest_log_odds * (1 - 2 * share)));
    search->z[0] = 1 - search->z[1];
}

void mf_search_start(mf_search *search, const mf_fluid_info *fluid)
{
    search->T = search->kind == MF_BY_P_H ? 0 : search->T_wanted;
    search->h_bracket[0] = search->h_bracket[1] = NAN;
    if (search->kind == MF_BY_P_S) {
        search->bracket[0] = fluid->T_range[0];
        search->bracket[1] = fluid->T_range[1];
        search->T = (fluid->T_range[0] + fluid->T_range[1]) / 2;
    } else if (search->kind == MF_BY_T_S) {
        search->bracket[0] = fluid->p_range[1];
        search->bracket[1] = fmax(fluid->p_range[0], 1);
        search->p = sqrt(search->bracket[0] * search->bracket[1]);
    }
}

void mf_search_advance(mf_search *search, const mf_fluid_info *fluid, bool succeeded)
{
    search->rounds++;
    if (search->kind == MF_BY_P_T || search->kind == MF_BY_P_H) {
        search->done = true;
        search->failure = succeeded ? MF_POINT_OK : MF_POINT_NO_FLASH;
    } else if (search->kind == MF_BY_P_T_S) {
        if (!succeeded || !apply_lever_rule(search, fluid))
            scan_compositions(search, fluid);
    } else if (!succeeded || search->rounds >= ROUND_LIMIT) {
        give_up(search, MF_POINT_NO_BOILING);
    } else if (search->kind == MF_BY_P_S) {
        advance_at_pressure(search, fluid);
    } else {
        advance_at_temperature(search, fluid);
    }
}
