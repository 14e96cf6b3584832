#include "flowsolver/initial/state_spec.h"

#include <string.h>

#include "protocol/base/memory.h"

bool mf_is_keyword(const mf_value *node, const char *word)
{
    return node && node->kind == MF_TEXT && strcmp(node->text, word) == 0;
}

static mf_profile read_fraction(mf_value *node, const char *symbol, const char *name,
                                const mf_grid *grid)
{
    char *column = mf_format("%s_%s", symbol, name);
    mf_profile profile = mf_profile_read(node, MF_UNITLESS, column, grid);
    free(column);
    return profile;
}

static bool holds_only_numbers(const mf_value *fractions)
{
    for (size_t k = 0; fractions->kind == MF_MAP && k < fractions->count; k++)
        if (fractions->items[k]->kind == MF_MAP || mf_is_keyword(fractions->items[k], "rest"))
            return false;
    return true;
}

static void read_composition(mf_entry *entry, mf_value *fractions, const mf_model *model)
{
    const mf_fluid_info *fluid = model->fluid;
    entry->z = mf_alloc((size_t)fluid->n_components, sizeof *entry->z);
    if (holds_only_numbers(fractions)) {
        double z[MF_MAX_COMPONENTS];
        mf_read_composition(entry->node, fluid, z);
        entry->by_mass = false; /* they are converted */
        for (int i = 0; i < fluid->n_components; i++)
            entry->z[i] = (mf_profile){.kind = MF_PROFILE_CONSTANT, .value = z[i]};
        return;
    }
    for (size_t k = 0; k < fractions->count; k++) {
        mf_value *fraction = fractions->items[k];
        int i = mf_component_named(fluid, fraction);
        if (i < 0)
            continue;
        if (entry->z[i].kind || entry->rest == i)
            mf_diagnose(fraction, "%s is given twice", fluid->components[i]);
        else if (!mf_is_keyword(fraction, "rest"))
            entry->z[i] = read_fraction(fraction, entry->by_mass ? "w" : "z", fluid->components[i],
                                        model->grid);
        else if (entry->rest >= 0)
            mf_diagnose(fraction, "only one component can be the rest");
        else
            entry->rest = i;
    }
}

static void read_saturation(mf_entry *entry, mf_value *shares, const mf_model *model)
{
    const mf_fluid_info *fluid = model->fluid;
    entry->gives_saturation = true;
    if (fluid->n_phases < 2) {
        mf_diagnose(shares, "the fluid has only one phase");
        return;
    }
    if (shares->kind != MF_MAP || shares->count == 0) {
        mf_diagnose(shares, "expected saturations by name, such as {%s: 0.3}",
                    fluid->phases[fluid->n_phases - 1]);
        return;
    }
    for (int phase = 0; phase < fluid->n_phases; phase++) {
        const char *name = fluid->phases[phase];
        entry->s[phase] = read_fraction(mf_get(shares, name), "s", name, model->grid);
    }
}

/* A constant is checked at once, so that an error elsewhere does not hide it. */
static void check_constant(const mf_profile *profile, mf_quantity quantity, const double range[2])
{
    if (profile->kind == MF_PROFILE_CONSTANT &&
        (profile->value < range[0] || profile->value > range[1]))
        mf_diagnose_range(profile->node, profile->value, quantity, "", range);
}

mf_entry mf_entry_read(mf_value *map, const mf_model *model, bool on_boundary)
{
    const mf_grid *grid = model->grid;
    mf_entry entry = {.node = map, .rest = -1};
    entry.p = mf_profile_read(mf_get(map, "pressure"), MF_PRESSURE, "p", grid);
    mf_value *T = mf_get(map, "temperature"), *h = mf_get(map, "enthalpy");
    if (!(on_boundary && mf_is_keyword(T, "initial")))
        entry.T = mf_profile_read(T, MF_TEMPERATURE, "T", grid);
    check_constant(&entry.p, MF_PRESSURE, model->fluid->p_range);
    check_constant(&entry.T, MF_TEMPERATURE, model->fluid->T_range);
    entry.h = mf_profile_read(h, MF_MOLAR_ENTHALPY, "h", grid);
    mf_value *z = mf_get_fractions(map, &entry.by_mass), *s = mf_get(map, "saturation");
    if (z)
        read_composition(&entry, z, model);
    if (s)
        read_saturation(&entry, s, model);
    if (h && (T || s))
        mf_diagnose(h, "takes the place of %s: give only one of them",
                    T ? "temperature" : "saturation");
    if (s && T && entry.p.kind && model->fluid->n_components == 1)
        mf_diagnose(s, "a pure fluid boils at one temperature for each pressure: give only one "
                       "of the two with a saturation");
    return entry;
}

void mf_entry_free(mf_entry *entry, const mf_fluid_info *fluid)
{
    mf_profile_free(&entry->p);
    mf_profile_free(&entry->T);
    mf_profile_free(&entry->h);
    for (int i = 0; entry->z && i < fluid->n_components; i++)
        mf_profile_free(&entry->z[i]);
    free(entry->z);
    for (int phase = 0; phase < MF_MAX_PHASES; phase++)
        mf_profile_free(&entry->s[phase]);
}

static void drop_overdetermined(mf_state_spec *spec, const mf_entry *entry, bool pure)
{
    bool new_heat = spec->heat == entry, new_saturation = spec->saturation == entry;
    if (!pure && !new_saturation && (entry->z || entry->h.kind))
        spec->saturation = NULL;
    if (!spec->saturation || !spec->heat)
        return;
    bool has_T = spec->heat->T.kind;
    if (has_T && (!pure || !spec->pressure))
        return;
    if (new_heat && new_saturation)
        spec->pressure = NULL;
    else if (new_heat)
        spec->saturation = NULL;
    else
        spec->heat = NULL;
}

void mf_state_spec_override(mf_state_spec *spec, const mf_entry *entry, const mf_fluid_info *fluid)
{
    if (entry->p.kind)
        spec->pressure = entry;
    if (entry->T.kind || entry->h.kind)
        spec->heat = entry;
    if (entry->z)
        spec->composition = entry;
    if (entry->gives_saturation)
        spec->saturation = entry;
    drop_overdetermined(spec, entry, fluid->n_components == 1);
}

bool mf_state_spec_lacks(const mf_state_spec *spec, const mf_fluid_info *fluid, const char *keys[4])
{
    bool pure = fluid->n_components == 1, boils = spec->saturation && spec->heat;
    int count = 0;
    if (!spec->pressure && !(pure && boils))
        keys[count++] = "pressure";
    if (!spec->heat && !spec->saturation)
        keys[count++] = "temperature";
    if (!spec->composition && !pure && !(boils && fluid->n_components == 2))
        keys[count++] = "composition";
    keys[count] = NULL;
    return count > 0;
}

mf_spec_kind mf_spec_kind_of(const mf_state_spec *spec, const mf_fluid_info *fluid)
{
    const mf_entry *heat = spec->heat;
    if (!heat)
        return MF_BY_P_S;
    if (spec->saturation)
        return spec->pressure ? MF_BY_P_T_S : MF_BY_T_S;
    /* Another run's enthalpy means nothing for another composition. */
    bool other_fluid = fluid->n_components > 1 && spec->composition != heat;
    return !heat->h.kind || (heat->T.kind && other_fluid) ? MF_BY_P_T : MF_BY_P_H;
}
