#include "flowsolver/initial/sites.h"

#include <string.h>

#include "protocol/base/memory.h"

static double value_at(const mf_sites *sites, const mf_site *site, const mf_profile *profile)
{
    return mf_profile_at(profile, sites->model->grid, site->cell, site->at);
}

static void evaluate_composition(const mf_sites *sites, const mf_site *site, double *z)
{
    const mf_entry *entry = site->recipe.composition;
    int n = sites->model->fluid->n_components;
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += z[i] = entry ? value_at(sites, site, &entry->z[i]) : 1.0 / n;
    if (entry && entry->rest >= 0) {
        z[entry->rest] = fmax(1 - sum, 0);
        sum = fmax(sum, 1);
    }
    /* What is 1 but for rounding keeps its bits, and what is far off is left for the check. */
    if (fabs(sum - 1) > 1e-14 && fabs(sum - 1) <= MF_SUM_SLACK)
        for (int i = 0; i < n; i++)
            z[i] /= sum;
    if (entry && entry->by_mass && fabs(sum - 1) <= MF_SUM_SLACK)
        mf_to_mole_fractions(sites->model->fluid, z);
}

void mf_site_evaluate(mf_sites *sites, size_t k)
{
    const mf_fluid_info *fluid = sites->model->fluid;
    mf_site *site = &sites->site[k];
    const mf_recipe *recipe = &site->recipe;
    double *z = mf_site_given(sites, k), *s = z + fluid->n_components;
    evaluate_composition(sites, site, z);
    memcpy(mf_site_z(sites, k), z, (size_t)fluid->n_components * sizeof *z);
    for (int phase = 0; phase < fluid->n_phases; phase++) {
        const mf_profile *share = recipe->saturation ? &recipe->saturation->s[phase] : NULL;
        s[phase] = share && share->kind ? value_at(sites, site, share) : -1;
    }
    site->form = mf_form_of(recipe, fluid);
    site->p = recipe->pressure ? value_at(sites, site, &recipe->pressure->p) : 0;
    site->T = site->h = 0;
    if (site->form == MF_BY_P_H)
        site->h = value_at(sites, site, &recipe->heat->h) *
                  (recipe->heat->h.per_mass ? mf_molar_mass(fluid, z) : 1);
    else if (recipe->heat)
        site->T = value_at(sites, site, &recipe->heat->T);
    site->wants_flash = site->form != MF_BY_P_T;
    mf_site_check(sites, k);
}

size_t mf_sites_add(mf_sites *sites, mf_recipe recipe, mf_index cell, const double at[3])
{
    const mf_fluid_info *fluid = sites->model->fluid;
    mf_site site = {.recipe = recipe, .at = {at[0], at[1], at[2]}, .cell = cell};
    size_t k = sites->count++, width = 2 * (size_t)fluid->n_components + (size_t)fluid->n_phases;
    sites->site = mf_grow(sites->site, &sites->capacity, k + 1, sizeof site);
    sites->rows = mf_grow(sites->rows, &sites->row_capacity, k + 1, width * sizeof(double));
    sites->site[k] = site;
    mf_site_evaluate(sites, k);
    return k;
}

void mf_sites_free(mf_sites *sites)
{
    free(sites->site);
    free(sites->rows);
}

static bool is_within(double value, const double range[2])
{
    return value >= range[0] && value <= range[1];
}

static bool is_composition(const double *z, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += z[i] >= 0 ? z[i] : NAN;
    return fabs(sum - 1) <= MF_SUM_SLACK;
}

static bool are_saturations(const mf_entry *entry, const double *s, int count)
{
    double sum = 0;
    int named = 0;
    for (int phase = 0; phase < count; phase++)
        if (entry->s[phase].kind) {
            sum += s[phase] >= 0 ? s[phase] : NAN;
            named++;
        }
    return named == count ? fabs(sum - 1) <= MF_SUM_SLACK : sum <= 1 + 1e-14;
}

void mf_site_check(mf_sites *sites, size_t k)
{
    const mf_fluid_info *fluid = sites->model->fluid;
    mf_site *site = &sites->site[k];
    const mf_entry *saturation = site->recipe.saturation;
    const double *z = mf_site_given(sites, k);
    bool gives_T = site->form != MF_BY_P_H && site->form != MF_BY_P_S;
    if (!is_composition(z, fluid->n_components))
        site->trouble = MF_SITE_BAD_COMPOSITION;
    else if (saturation && !are_saturations(saturation, z + fluid->n_components, fluid->n_phases))
        site->trouble = MF_SITE_BAD_SATURATION;
    else if (gives_T && !is_within(site->T, fluid->T_range))
        site->trouble = MF_SITE_BAD_T;
    else if (site->form != MF_BY_T_S && !is_within(site->p, fluid->p_range))
        site->trouble = MF_SITE_BAD_P;
    else
        site->trouble = MF_SITE_FINE;
}

static mf_value *key_of(const mf_entry *entry, const char *key)
{
    mf_value *node = mf_find(entry->node, key);
    return node ? node : entry->node;
}

bool mf_fluid_admits(const mf_profile *profile, double value, mf_quantity quantity,
                     const mf_model *model, const double point[3])
{
    const double *range = quantity == MF_PRESSURE ? model->fluid->p_range : model->fluid->T_range;
    if (is_within(value, range))
        return true;
    char at[MF_POINT_TEXT_SIZE] = "";
    if (profile->kind != MF_PROFILE_CONSTANT)
        mf_point_text(point, model->grid->dimension, at);
    mf_complain_of_range(profile->node, value, quantity, at, range);
    return false;
}

static void complain_of_flash(const mf_site *site, const mf_fluid_info *fluid, const char *at)
{
    const mf_recipe *recipe = &site->recipe;
    mf_value *saturation = recipe->saturation ? key_of(recipe->saturation, "saturation") : NULL;
    if (site->trouble == MF_SITE_NO_BOILING)
        mf_complain(saturation,
                    "at %s the fluid does not boil at %g %s: that is above its "
                    "critical point, or the boiling point is out of its range",
                    at, recipe->pressure ? site->p : site->T, recipe->pressure ? "Pa" : "K");
    else if (site->trouble == MF_SITE_NO_TIE_LINE)
        mf_complain(saturation, "at %s %s into these phases at %g Pa and %g K", at,
                    fluid->n_components == 2 ? "no composition splits"
                                             : "the composition does not split",
                    site->p, site->T);
    else if (site->form == MF_BY_P_H)
        mf_complain(recipe->heat->h.node,
                    "at %s the fluid has no state with %g Pa and %g J/mol "
                    "in its range, %g to %g K",
                    at, site->p, site->h, fluid->T_range[0], fluid->T_range[1]);
    else
        mf_complain(saturation ? saturation : recipe->heat->T.node,
                    "at %s the flash finds no state with %g Pa and %g K", at, site->p, site->T);
}

bool mf_site_is_fine(const mf_sites *sites, size_t k)
{
    const mf_site *site = &sites->site[k];
    if (site->trouble == MF_SITE_FINE)
        return true;
    const mf_fluid_info *fluid = sites->model->fluid;
    const mf_recipe *recipe = &site->recipe;
    char at[MF_POINT_TEXT_SIZE];
    mf_point_text(site->at, sites->model->grid->dimension, at);
    if (site->trouble == MF_SITE_BAD_COMPOSITION)
        mf_complain(key_of(recipe->composition,
                           recipe->composition->by_mass ? "mass_fractions" : "composition"),
                    "at %s the fractions are not from 0 to 1 with a sum of 1", at);
    else if (site->trouble == MF_SITE_BAD_SATURATION)
        mf_complain(key_of(recipe->saturation, "saturation"),
                    "at %s the saturations are not from 0 to 1 with a sum of 1", at);
    else if (site->trouble == MF_SITE_BAD_T)
        mf_fluid_admits(&recipe->heat->T, site->T, MF_TEMPERATURE, sites->model, site->at);
    else if (site->trouble == MF_SITE_BAD_P)
        mf_fluid_admits(&recipe->pressure->p, site->p, MF_PRESSURE, sites->model, site->at);
    else if (site->trouble == MF_SITE_RESTLESS)
        mf_complain(recipe->pressure->p.node,
                    "no pressure bears the fluid's weight at %s, where it boils at about %g Pa; "
                    "give a saturation there",
                    at, site->p);
    else
        complain_of_flash(site, fluid, at);
    return false;
}

mf_fluid_state mf_site_state(const mf_sites *sites, size_t k)
{
    const mf_site *site = &sites->site[k];
    bool holds_T = site->form == MF_BY_P_T || site->form == MF_BY_P_T_S;
    mf_fluid_state state = {.p = site->p, .T = holds_T ? site->T : 0, .h = holds_T ? 0 : site->h};
    memcpy(state.z, mf_site_z(sites, k),
           (size_t)sites->model->fluid->n_components * sizeof *state.z);
    return state;
}
