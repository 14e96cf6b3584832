#include "flowsolver/initial/points.h"

#include <string.h>

#include "protocol/base/memory.h"

static double value_at(const mf_state_points *points, const mf_state_point *point,
                       const mf_profile *profile)
{
    return mf_profile_at(profile, points->model->grid, point->cell, point->at);
}

static void evaluate_composition(const mf_state_points *points, const mf_state_point *point,
                                 double *z)
{
    const mf_entry *entry = point->spec.composition;
    int n = points->model->fluid->n_components;
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += z[i] = entry ? value_at(points, point, &entry->z[i]) : 1.0 / n;
    if (entry && entry->rest >= 0) {
        z[entry->rest] = fmax(1 - sum, 0);
        sum = fmax(sum, 1);
    }
    /* Normalises, unless the sum is 1 to rounding or so far off that the check must refuse it. */
    if (fabs(sum - 1) > 1e-14 && fabs(sum - 1) <= MF_SUM_SLACK)
        for (int i = 0; i < n; i++)
            z[i] /= sum;
    if (entry && entry->by_mass && fabs(sum - 1) <= MF_SUM_SLACK)
        mf_to_mole_fractions(points->model->fluid, z);
}

void mf_point_evaluate(mf_state_points *points, size_t k)
{
    const mf_fluid_info *fluid = points->model->fluid;
    mf_state_point *point = &points->point[k];
    const mf_state_spec *spec = &point->spec;
    double *z = mf_point_given(points, k), *s = z + fluid->n_components;
    evaluate_composition(points, point, z);
    memcpy(mf_point_z(points, k), z, (size_t)fluid->n_components * sizeof *z);
    for (int phase = 0; phase < fluid->n_phases; phase++) {
        const mf_profile *share = spec->saturation ? &spec->saturation->s[phase] : NULL;
        s[phase] = share && share->kind ? value_at(points, point, share) : -1;
    }
    point->kind = mf_spec_kind_of(spec, fluid);
    point->p = spec->pressure ? value_at(points, point, &spec->pressure->p) : 0;
    point->T = point->h = 0;
    if (point->kind == MF_BY_P_H)
        point->h = value_at(points, point, &spec->heat->h) *
                   (spec->heat->h.per_mass ? mf_molar_mass(fluid, z) : 1);
    else if (spec->heat)
        point->T = value_at(points, point, &spec->heat->T);
    point->wants_flash = point->kind != MF_BY_P_T;
    mf_point_check(points, k);
}

size_t mf_points_add(mf_state_points *points, mf_state_spec spec, mf_index cell, const double at[3])
{
    const mf_fluid_info *fluid = points->model->fluid;
    mf_state_point point = {.spec = spec, .at = {at[0], at[1], at[2]}, .cell = cell};
    size_t k = points->count++, width = 2 * (size_t)fluid->n_components + (size_t)fluid->n_phases;
    points->point = mf_grow(points->point, &points->capacity, k + 1, sizeof point);
    points->rows = mf_grow(points->rows, &points->row_capacity, k + 1, width * sizeof(double));
    points->point[k] = point;
    mf_point_evaluate(points, k);
    return k;
}

void mf_points_free(mf_state_points *points)
{
    free(points->point);
    free(points->rows);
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

void mf_point_check(mf_state_points *points, size_t k)
{
    const mf_fluid_info *fluid = points->model->fluid;
    mf_state_point *point = &points->point[k];
    const mf_entry *saturation = point->spec.saturation;
    const double *z = mf_point_given(points, k);
    bool gives_T = point->kind != MF_BY_P_H && point->kind != MF_BY_P_S;
    if (!is_composition(z, fluid->n_components))
        point->failure = MF_POINT_BAD_COMPOSITION;
    else if (saturation && !are_saturations(saturation, z + fluid->n_components, fluid->n_phases))
        point->failure = MF_POINT_BAD_SATURATION;
    else if (gives_T && !is_within(point->T, fluid->T_range))
        point->failure = MF_POINT_BAD_T;
    else if (point->kind != MF_BY_T_S && !is_within(point->p, fluid->p_range))
        point->failure = MF_POINT_BAD_P;
    else
        point->failure = MF_POINT_OK;
}

static mf_value *key_of(const mf_entry *entry, const char *key)
{
    mf_value *node = mf_find(entry->node, key);
    return node ? node : entry->node;
}

bool mf_check_fluid_range(const mf_profile *profile, double value, mf_quantity quantity,
                          const mf_model *model, const double point[3])
{
    const double *range = quantity == MF_PRESSURE ? model->fluid->p_range : model->fluid->T_range;
    if (is_within(value, range))
        return true;
    char at[MF_POINT_TEXT_SIZE] = "";
    if (profile->kind != MF_PROFILE_CONSTANT)
        mf_point_text(point, model->grid->dimension, at);
    mf_diagnose_range(profile->node, value, quantity, at, range);
    return false;
}

static void diagnose_flash(const mf_state_point *point, const mf_fluid_info *fluid, const char *at)
{
    const mf_state_spec *spec = &point->spec;
    mf_value *saturation = spec->saturation ? key_of(spec->saturation, "saturation") : NULL;
    if (point->failure == MF_POINT_NO_BOILING)
        mf_diagnose(saturation,
                    "at %s the fluid does not boil at %g %s: that is above its "
                    "critical point, or the boiling point is out of its range",
                    at, spec->pressure ? point->p : point->T, spec->pressure ? "Pa" : "K");
    else if (point->failure == MF_POINT_NO_TIE_LINE)
        mf_diagnose(saturation, "at %s %s into these phases at %g Pa and %g K", at,
                    fluid->n_components == 2 ? "no composition splits"
                                             : "the composition does not split",
                    point->p, point->T);
    else if (point->kind == MF_BY_P_H)
        mf_diagnose(spec->heat->h.node,
                    "at %s the fluid has no state with %g Pa and %g J/mol "
                    "in its range, %g to %g K",
                    at, point->p, point->h, fluid->T_range[0], fluid->T_range[1]);
    else
        mf_diagnose(saturation ? saturation : spec->heat->T.node,
                    "at %s the flash finds no state with %g Pa and %g K", at, point->p, point->T);
}

bool mf_point_is_valid(const mf_state_points *points, size_t k)
{
    const mf_state_point *point = &points->point[k];
    if (point->failure == MF_POINT_OK)
        return true;
    const mf_fluid_info *fluid = points->model->fluid;
    const mf_state_spec *spec = &point->spec;
    char at[MF_POINT_TEXT_SIZE];
    mf_point_text(point->at, points->model->grid->dimension, at);
    if (point->failure == MF_POINT_BAD_COMPOSITION)
        mf_diagnose(key_of(spec->composition,
                           spec->composition->by_mass ? "mass_fractions" : "composition"),
                    "at %s the fractions are not from 0 to 1 with a sum of 1", at);
    else if (point->failure == MF_POINT_BAD_SATURATION)
        mf_diagnose(key_of(spec->saturation, "saturation"),
                    "at %s the saturations are not from 0 to 1 with a sum of 1", at);
    else if (point->failure == MF_POINT_BAD_T)
        mf_check_fluid_range(&spec->heat->T, point->T, MF_TEMPERATURE, points->model, point->at);
    else if (point->failure == MF_POINT_BAD_P)
        mf_check_fluid_range(&spec->pressure->p, point->p, MF_PRESSURE, points->model, point->at);
    else if (point->failure == MF_POINT_NOT_CONVERGED)
        mf_diagnose(spec->pressure->p.node,
                    "the hydrostatic pressure does not converge at %s, where the fluid boils at "
                    "about %g Pa; "
                    "give a saturation there",
                    at, point->p);
    else
        diagnose_flash(point, fluid, at);
    return false;
}

mf_fluid_state mf_point_state(const mf_state_points *points, size_t k)
{
    const mf_state_point *point = &points->point[k];
    bool holds_T = point->kind == MF_BY_P_T || point->kind == MF_BY_P_T_S;
    mf_fluid_state state = {
        .p = point->p, .T = holds_T ? point->T : 0, .h = holds_T ? 0 : point->h};
    memcpy(state.z, mf_point_z(points, k),
           (size_t)points->model->fluid->n_components * sizeof *state.z);
    return state;
}
