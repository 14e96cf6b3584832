#include "protocol/flash/fluid_info.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "protocol/settings/settings.h"

static const char *const y_kind_names[] = {"plain", "phase_share", "extended", NULL};
static const char *const role_names[MF_ROLES + 1] = {"other", "aqueous", "oleic", "gas", NULL};

static void write_roles(const mf_fluid_info *info, mf_value *tree)
{
    mf_value *roles = mf_put(tree, "roles", mf_value_new(MF_LIST));
    for (int j = 0; j < info->n_phases; j++)
        mf_push(roles, mf_value_text(role_names[info->role[j]]));
    if (info->solvent >= 0)
        mf_put(tree, "solvent", mf_value_text(info->components[info->solvent]));
}

mf_value *mf_fluid_info_write(const mf_fluid_info *info)
{
    mf_value *tree = mf_value_new(MF_MAP);
    mf_value *components = mf_put(tree, "components", mf_value_new(MF_LIST));
    for (int i = 0; i < info->n_components; i++)
        mf_push(components, mf_value_text(info->components[i]));
    mf_put(tree, "molar_masses", mf_value_reals(info->molar_mass, (size_t)info->n_components));
    mf_value *phases = mf_put(tree, "phases", mf_value_new(MF_LIST));
    for (int i = 0; i < info->n_phases; i++)
        mf_push(phases, mf_value_text(info->phases[i]));
    write_roles(info, tree);
    if (info->critical_volume[0] > 0) {
        size_t count = (size_t)info->n_components;
        mf_put(tree, "critical_volumes", mf_value_reals(info->critical_volume, count));
        mf_put(tree, "critical_temperatures", mf_value_reals(info->critical_temperature, count));
    }
    mf_put(tree, "p_range", mf_value_reals(info->p_range, 2));
    mf_put(tree, "T_range", mf_value_reals(info->T_range, 2));
    mf_value *y = mf_put(tree, "Y", mf_value_new(MF_LIST));
    for (int i = 0; i < info->n_y; i++) {
        mf_value *entry = mf_push(y, mf_value_new(MF_MAP));
        mf_put(entry, "name", mf_value_text(info->y[i].name));
        mf_put(entry, "range", mf_value_reals((double[]){info->y[i].low, info->y[i].high}, 2));
        mf_put(entry, "kind", mf_value_text(y_kind_names[info->y[i].kind]));
    }
    return tree;
}

static bool read_names(const mf_value *list, size_t limit, char (*names)[MF_NAME_SIZE], int *count)
{
    if (!list || list->count < 1 || list->count > limit)
        return false;
    for (size_t i = 0; i < list->count; i++) {
        const mf_value *name = list->items[i];
        if (name->kind != MF_TEXT || !mf_is_name(name->text))
            return false;
        for (size_t earlier = 0; earlier < i; earlier++)
            if (strcmp(names[earlier], name->text) == 0)
                return false;
        snprintf(names[i], MF_NAME_SIZE, "%s", name->text);
    }
    *count = (int)list->count;
    return true;
}

static bool read_range(const mf_value *list, double *low, double *high)
{
    if (!list || list->count != 2)
        return false;
    *low = mf_value_number(list->items[0], NAN);
    *high = mf_value_number(list->items[1], NAN);
    return *low <= *high;
}

/* A positive number for each component. */
static bool read_constants(const mf_value *list, const mf_fluid_info *info, double *numbers)
{
    if (!list || list->count != (size_t)info->n_components)
        return false;
    for (size_t i = 0; i < list->count; i++) {
        numbers[i] = mf_value_number(list->items[i], NAN);
        if (!(numbers[i] > 0 && isfinite(numbers[i])))
            return false;
    }
    return true;
}

static bool read_y(const mf_value *list, mf_fluid_info *info)
{
    if (!list || list->count > MF_MAX_Y)
        return false;
    info->n_y = (int)list->count;
    for (size_t i = 0; i < list->count; i++) {
        const mf_value *item = list->items[i];
        mf_y_entry *entry = &info->y[i];
        int kind = mf_name_index(y_kind_names, mf_find_text(item, "kind", "plain"));
        if (kind < 0 ||
            !read_range(mf_find_kind(item, "range", MF_LIST), &entry->low, &entry->high))
            return false;
        entry->kind = (mf_y_kind)kind;
        snprintf(entry->name, sizeof entry->name, "%s", mf_find_text(item, "name", ""));
    }
    return true;
}

static bool read_solvent(const mf_value *name, mf_fluid_info *info)
{
    info->solvent = -1;
    for (int i = 0; name && name->kind == MF_TEXT && i < info->n_components; i++)
        if (strcmp(info->components[i], name->text) == 0)
            info->solvent = i;
    return !name || info->solvent >= 0;
}

/* A role from a later version counts as `other`. `solid` is reserved for an immobile phase and is
 * refused, since the flow solver would let it flow. */
static bool read_roles(const mf_value *list, mf_fluid_info *info)
{
    if (list->kind != MF_LIST || list->count != (size_t)info->n_phases)
        return false;
    for (size_t j = 0; j < list->count; j++) {
        const mf_value *name = list->items[j];
        if (name->kind != MF_TEXT || strcmp(name->text, "solid") == 0)
            return false;
        int role = mf_name_index(role_names, name->text);
        info->role[j] = role < 0 ? MF_ROLE_OTHER : (mf_phase_role)role;
    }
    return true;
}

/* The gas is the phase of that name. Given a solvent, the first of the others is aqueous. */
static void guess_roles(mf_fluid_info *info)
{
    if (info->solvent < 0)
        info->solvent = mf_guess_solvent(info);
    for (int j = 0; j < info->n_phases; j++)
        info->role[j] = strcasecmp(info->phases[j], "gas") == 0 ? MF_ROLE_GAS : MF_ROLE_OTHER;
    int liquid = mf_phase_with_role(info, MF_ROLE_OTHER);
    if (info->solvent >= 0 && liquid >= 0)
        info->role[liquid] = MF_ROLE_AQUEOUS;
}

static const char *first_bad_entry(const mf_value *tree, mf_fluid_info *info)
{
    if (!read_names(mf_find_kind(tree, "components", MF_LIST), MF_MAX_COMPONENTS, info->components,
                    &info->n_components))
        return "components";
    if (!read_constants(mf_find_kind(tree, "molar_masses", MF_LIST), info, info->molar_mass))
        return "molar_masses";
    if (mf_find(tree, "critical_volumes") &&
        !read_constants(mf_find_kind(tree, "critical_volumes", MF_LIST), info,
                        info->critical_volume))
        return "critical_volumes";
    if (mf_find(tree, "critical_volumes") &&
        !read_constants(mf_find_kind(tree, "critical_temperatures", MF_LIST), info,
                        info->critical_temperature))
        return "critical_temperatures";
    if (!read_names(mf_find_kind(tree, "phases", MF_LIST), MF_MAX_PHASES, info->phases,
                    &info->n_phases))
        return "phases";
    if (!read_solvent(mf_find(tree, "solvent"), info))
        return "solvent";
    if (!mf_find(tree, "roles"))
        guess_roles(info);
    else if (!read_roles(mf_find(tree, "roles"), info))
        return "roles";
    if (!read_range(mf_find_kind(tree, "p_range", MF_LIST), &info->p_range[0], &info->p_range[1]))
        return "p_range";
    if (!read_range(mf_find_kind(tree, "T_range", MF_LIST), &info->T_range[0], &info->T_range[1]))
        return "T_range";
    return read_y(mf_find_kind(tree, "Y", MF_LIST), info) ? NULL : "Y";
}

bool mf_fluid_info_read(const mf_value *tree, mf_fluid_info *info, mf_error *error)
{
    memset(info, 0, sizeof *info);
    const char *bad = first_bad_entry(tree, info);
    return !bad ||
           mf_fail(error, MF_FAILED, "the worker's description of the fluid has a bad '%s'", bad);
}

int mf_phase_with_role(const mf_fluid_info *info, mf_phase_role role)
{
    for (int j = 0; j < info->n_phases; j++)
        if (info->role[j] == role)
            return j;
    return -1;
}

int mf_guess_solvent(const mf_fluid_info *info)
{
    const double water = 18.015e-3, tolerance = 0.05e-3; /* kg/mol */
    for (int i = 0; i < info->n_components; i++)
        if (fabs(info->molar_mass[i] - water) < tolerance)
            return i;
    return -1;
}

void mf_to_mole_fractions(const mf_fluid_info *info, double *fractions)
{
    double moles = 0;
    for (int i = 0; i < info->n_components; i++) {
        fractions[i] /= info->molar_mass[i];
        moles += fractions[i];
    }
    for (int i = 0; i < info->n_components; i++)
        fractions[i] /= moles;
}

double mf_molar_mass(const mf_fluid_info *fluid, const double *z)
{
    double mass = 0;
    for (int i = 0; i < fluid->n_components; i++)
        mass += z[i] * fluid->molar_mass[i];
    return mass;
}
