#include "flashservice/cubic/mixture.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "protocol/settings/settings.h"
#include "protocol/settings/unit_mistakes.h"

static const double omega_a = 0.4572355289213822, omega_b = 0.07779607390388846;

/* Among the first `count` components, by any of its names; or -1. */
static int find_component(const mf_mixture *mixture, int count, const char *name)
{
    const mf_component *known = mf_component_find(name);
    for (int i = 0; i < count; i++)
        if (strcasecmp(mixture->component[i].name, name) == 0)
            return i;
    for (int i = 0; known && i < count; i++)
        if (mf_component_find(mixture->component[i].name) == known)
            return i;
    return -1;
}

static void read_components(mf_value *fluid, mf_mixture *mixture, mf_fluid_info *info)
{
    mf_value *list = mf_require(fluid, "components");
    size_t count = mf_as_list(list);
    if (count < 1 || count > MF_MAX_COMPONENTS) {
        mf_diagnose(list, "expected 1 to %d components, not %zu", MF_MAX_COMPONENTS, count);
        return;
    }
    info->n_components = mixture->n_components = (int)count;
    for (int i = 0; i < mixture->n_components; i++) {
        mf_component *component = &mixture->component[i];
        mf_component_read(list->items[i], component);
        if (*component->name && find_component(mixture, i, component->name) >= 0)
            mf_diagnose(list->items[i], "'%s' is listed twice", component->name);
        memcpy(info->components[i], component->name, MF_NAME_SIZE);
        info->molar_mass[i] = component->molar_mass;
    }
}

static void read_phases(mf_value *fluid, mf_mixture *mixture, mf_fluid_info *info)
{
    if (fluid->kind == MF_MAP && !mf_get(fluid, "phases")) {
        mf_value *usual = mf_put(fluid, "phases", mf_value_new(MF_LIST));
        mf_push(usual, mf_value_text("liquid"));
        mf_push(usual, mf_value_text("gas"));
    }
    mf_value *list = mf_get(fluid, "phases");
    size_t count = mf_as_list(list);
    if (count != 2 && count != 3) {
        mf_diagnose(list,
                    "expected two names or three, as in [liquid, gas] or [aqueous, liquid, gas]");
        return;
    }
    info->n_phases = mixture->n_phases = (int)count;
    for (size_t j = 0; j < count; j++) {
        const char *name = mf_as_name(list->items[j]);
        for (size_t other = 0; other < j; other++)
            if (strcmp(info->phases[other], name) == 0)
                mf_diagnose(list->items[j], "'%s' is listed twice", name);
        (void)snprintf(info->phases[j], MF_NAME_SIZE, "%s", name);
    }
    for (size_t j = 0; j + 1 < count; j++) {
        if (strcmp(info->phases[j], "gas") == 0)
            mf_diagnose(list, "the gas must come last");
        if (strcmp(info->phases[j + 1], "aqueous") == 0)
            mf_diagnose(list, "the aqueous phase must come first");
    }
    mixture->aqueous_solvent = find_component(mixture, mixture->n_components, "H2O");
}

static bool names_a_liquid(const char *phase)
{
    return strcasecmp(phase, "liquid") == 0 || strcasecmp(phase, "oil") == 0 ||
           strcasecmp(phase, "oleic") == 0;
}

/* Roles follow from the order of `phases`, except in a liquid-liquid system such as [water, oil].
 * Water under a name of the user's own is recognised by its molar mass. */
static void declare_roles(const mf_mixture *mixture, mf_fluid_info *info)
{
    info->solvent =
        mixture->aqueous_solvent >= 0 ? mixture->aqueous_solvent : mf_guess_solvent(info);
    for (int j = 0; j < info->n_phases; j++) {
        bool is_gas = j + 1 == info->n_phases && !names_a_liquid(info->phases[j]);
        info->role[j] = is_gas ? MF_ROLE_GAS : MF_ROLE_OLEIC;
    }
    if (info->solvent >= 0)
        info->role[0] = MF_ROLE_AQUEOUS;
}

static int read_member(mf_value *item, const mf_mixture *mixture)
{
    const char *name = mf_as_name(item);
    int index = find_component(mixture, mixture->n_components, name);
    if (index < 0)
        mf_diagnose(item, "'%s' is not one of the fluid's components", name);
    return index;
}

/* `k` holds NaN for the pairs that have not been given. */
static void read_interaction(mf_value *entry, const mf_mixture *mixture,
                             double k[][MF_MAX_COMPONENTS])
{
    if (entry->kind != MF_LIST || entry->count != 3) {
        mf_diagnose(entry, "expected two components and a number, such as [CO2, H2O, 0.0952]");
        return;
    }
    int i = read_member(entry->items[0], mixture), j = read_member(entry->items[1], mixture);
    double value = mf_as_number(entry->items[2], MF_UNITLESS, (mf_range){-1, 1, false});
    if (i < 0 || j < 0)
        return;
    if (i == j)
        mf_diagnose(entry, "the two components must differ");
    else if (!isnan(k[i][j]))
        mf_diagnose(entry, "this pair is listed twice");
    k[i][j] = k[j][i] = value;
}

/* Without the key, the table's values are written into it, to show among the settings in force. */
static void suggest_interactions(mf_value *fluid, const mf_mixture *mixture)
{
    mf_value *list = mf_put(fluid, "interaction", mf_value_new(MF_LIST));
    for (int i = 0; i < mixture->n_components; i++)
        for (int j = 0; j < i; j++) {
            const char *first = mixture->component[j].name, *second = mixture->component[i].name;
            double k = mixture->brine.active ? mf_brine_interaction(first, second)
                                             : mf_component_interaction(first, second);
            if (k == 0)
                continue;
            mf_value *entry = mf_push(list, mf_value_new(MF_LIST));
            mf_push(entry, mf_value_text(first));
            mf_push(entry, mf_value_text(second));
            mf_push(entry, mf_value_real(k));
        }
}

static double kappa_of(double omega)
{
    if (omega < 0.491)
        return 0.37464 + omega * (1.54226 - 0.26992 * omega);
    return 0.379642 + omega * (1.48503 + omega * (-0.164423 + 0.016666 * omega));
}

static void choose_equation_of_state(mf_value *fluid, mf_mixture *mixture, mf_fluid_info *info)
{
    static const char *const equations[] = {"peng-robinson", "soreide-whitson", NULL};
    mf_brine *brine = &mixture->brine;
    brine->active = mf_get_choice(fluid, "eos", equations, 0) == 1;
    brine->water = find_component(mixture, mixture->n_components, "H2O");
    brine->co2 = find_component(mixture, mixture->n_components, "CO2");
    mf_brine_read(fluid, brine, info);
    if (brine->active) { /* beyond these, water's alpha and shift make no sense */
        info->p_range[1] = mixture->p_range[1] = 2e8;
        info->T_range[0] = mixture->T_range[0] = 240;
    }
}

/* A pair with water that `interaction` leaves out keeps the model's k. */
static void set_solutes(mf_mixture *mixture, double k[][MF_MAX_COMPONENTS])
{
    int w = mixture->brine.water;
    for (int i = 0; i < mixture->n_components; i++) {
        if (isnan(k[w][i]))
            k[w][i] = k[i][w] = mf_brine_interaction("H2O", mixture->component[i].name);
        mf_brine_set_solute(&mixture->brine, i, &mixture->component[i], k[w][i]);
    }
}

static void read_equation_of_state(mf_value *fluid, mf_mixture *mixture)
{
    int n = mixture->n_components;
    if (!mf_get(fluid, "interaction") && n > 0)
        suggest_interactions(fluid, mixture);
    double k[MF_MAX_COMPONENTS][MF_MAX_COMPONENTS], *root_a = mixture->root_a;
    for (int i = 0; i < n; i++) {
        const mf_component *c = &mixture->component[i];
        root_a[i] = MF_GAS_CONSTANT * c->Tc * sqrt(omega_a / c->pc);
        mixture->b[i] = omega_b * MF_GAS_CONSTANT * c->Tc / c->pc;
        mixture->kappa[i] = kappa_of(c->omega);
        mixture->inverse_root_Tc[i] = 1 / sqrt(c->Tc);
        for (int j = 0; j < n; j++)
            k[i][j] = NAN;
    }
    mf_value *list = mf_get(fluid, "interaction");
    for (size_t entry = 0, count = n > 0 ? mf_as_list(list) : 0; entry < count; entry++)
        read_interaction(list->items[entry], mixture, k);
    if (mixture->brine.active && mixture->brine.water >= 0)
        set_solutes(mixture, k);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            mixture->a[i][j] = root_a[i] * root_a[j] * (isnan(k[i][j]) ? 1 : 1 - k[i][j]);
}

/* Viscosities are checked for centipoise written as Pa s, except where a heavy oil may really be
 * that viscous. */
static bool has_heavy_component(const mf_fluid_info *info)
{
    for (int i = 0; i < info->n_components; i++)
        if (info->molar_mass[i] > 0.1)
            return true;
    return false;
}

/* One number for all phases, or a map with one for each. */
static void read_by_phase(mf_value *value, const mf_fluid_info *info, mf_quantity quantity,
                          mf_range range, double *numbers)
{
    for (int j = 0; j < info->n_phases; j++) {
        mf_value *item = value->kind == MF_MAP ? mf_require(value, info->phases[j]) : value;
        numbers[j] = has_heavy_component(info) ? mf_as_number(item, quantity, range)
                                               : mf_as_plausible(item, quantity, range);
    }
}

static void read_viscosity(mf_value *fluid, mf_mixture *mixture, const mf_fluid_info *info)
{
    static const char *const models[] = {"lbc", NULL};
    if (fluid->kind == MF_MAP && !mf_get(fluid, "viscosity"))
        mf_put(fluid, "viscosity", mf_value_text(mixture->brine.active ? "brine" : "lbc"));
    mf_value *value = mf_get(fluid, "viscosity");
    if (!value)
        return;
    bool is_word = value->kind == MF_TEXT && !strpbrk(value->text, "0123456789");
    mixture->lbc = is_word || mf_find(value, "model") || mf_find(value, "scale");
    mixture->lbc_scale = 1;
    if (!mixture->lbc) {
        read_by_phase(value, info, MF_VISCOSITY, MF_POSITIVE, mixture->viscosity);
    } else if (!is_word) {
        mf_get_choice(value, "model", models, -1);
        mixture->lbc_scale = mf_get_number(value, "scale", MF_UNITLESS, MF_POSITIVE, 1);
    } else if (strcmp(value->text, "brine") == 0) {
        mixture->brine_viscosity = true;
    } else if (strcmp(value->text, "lbc") != 0) {
        mf_diagnose(value, "expected a viscosity or lbc or brine, not '%.60s'", value->text);
    }
}

static void read_conductivity(mf_value *fluid, mf_mixture *mixture, const mf_fluid_info *info)
{
    if (info->n_phases > 0 && !mf_get(fluid, "conductivity")) {
        mf_value *usual = mf_put(fluid, "conductivity", mf_value_new(MF_MAP));
        for (int j = 0; j < info->n_phases; j++) { /* about those of water, oil and steam */
            double liquid = j == 0 ? 0.6 : 0.12;
            mf_put(usual, info->phases[j], mf_value_real(j + 1 < info->n_phases ? liquid : 0.06));
        }
    }
    mf_value *value = mf_get(fluid, "conductivity");
    if (value)
        read_by_phase(value, info, MF_CONDUCTIVITY, MF_NOT_NEGATIVE, mixture->conductivity);
}

void mf_mixture_read(mf_value *fluid, mf_mixture *mixture, mf_fluid_info *info)
{
    static const double p_range[2] = {1, 1e9}, T_range[2] = {100, 1500};
    memcpy(mixture->p_range, p_range, sizeof p_range);
    memcpy(mixture->T_range, T_range, sizeof T_range);
    memcpy(info->p_range, p_range, sizeof p_range);
    memcpy(info->T_range, T_range, sizeof T_range);

    read_components(fluid, mixture, info);
    read_phases(fluid, mixture, info);
    declare_roles(mixture, info);
    choose_equation_of_state(fluid, mixture, info);
    read_equation_of_state(fluid, mixture);
    for (int i = 0; i < mixture->n_components; i++) {
        info->critical_volume[i] = MF_CRITICAL_V_OVER_B * mixture->b[i];
        info->critical_temperature[i] = mixture->component[i].Tc;
    }
    read_viscosity(fluid, mixture, info);
    read_conductivity(fluid, mixture, info);
}
