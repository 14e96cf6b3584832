#include "flowsolver/model/curves/relative_permeability.h"

#include "flowsolver/model/curves/keys.h"

enum { POWER, COREY, BROOKS_COREY, VAN_GENUCHTEN, TABLE, COMPLEMENT };

static const double corey_lambda = 2;

/* One phase's part of a section. Each key has one value for all phases, or a map by phase. */
typedef struct {
    mf_value *section;
    const char *phase;
    bool wetting;
} view;

static mf_value *optional(const view *keys, const char *key)
{
    mf_value *value = mf_get(keys->section, key);
    return value && value->kind == MF_MAP ? mf_get(value, keys->phase) : value;
}

static mf_value *required(const view *keys, const char *key)
{
    mf_value *value = mf_require(keys->section, key);
    return value && value->kind == MF_MAP ? mf_require(value, keys->phase) : value;
}

static double number_or(const view *keys, const char *key, mf_range range, double fallback)
{
    double number = mf_as_number(optional(keys, key), MF_UNITLESS, range);
    return isnan(number) ? fallback : number;
}

/* Only `model` and `exponent` have their defaults filled in: checkpoints compare the section. */
static int read_model(const view *keys)
{
    static const char *const models[] = {
        "power", "corey", "brooks_corey", "van_genuchten", "table", "complement", NULL};
    if (!mf_get(keys->section, "model"))
        return mf_get_choice(keys->section, "model", models, POWER);
    return mf_as_choice(required(keys, "model"), models);
}

static double read_exponent(const view *keys)
{
    const mf_range range = {1, 20, false};
    if (!mf_get(keys->section, "exponent"))
        return mf_get_number(keys->section, "exponent", MF_UNITLESS, range, 1);
    return number_or(keys, "exponent", range, 1);
}

static void read_shape(mf_curve *curve, const view *keys, int model)
{
    if (model == POWER) {
        curve->shape = MF_CURVE_POWER;
        curve->parameter = read_exponent(keys);
    } else if (model == VAN_GENUCHTEN) {
        curve->shape = keys->wetting ? MF_CURVE_MUALEM_WETTING : MF_CURVE_MUALEM_NONWETTING;
        curve->parameter = mf_as_number(required(keys, "m"), MF_UNITLESS, MF_M_RANGE);
    } else {
        double lambda = model == COREY
                            ? corey_lambda
                            : mf_as_number(required(keys, "lambda"), MF_UNITLESS, MF_LAMBDA_RANGE);
        curve->shape = keys->wetting ? MF_CURVE_POWER : MF_CURVE_BURDINE_NONWETTING;
        curve->parameter = keys->wetting ? 3 + 2 / lambda : lambda;
    }
}

static void read_formula(mf_curve *curve, const view *keys, int model, double others_residual)
{
    read_shape(curve, keys, model);
    curve->scale = number_or(keys, "end_point", (mf_range){0, 1, true}, 1);
    curve->full_at = 1 - others_residual;
    mf_read_full_at(curve, optional(keys, "full_at"));
    if (curve->shape == MF_CURVE_POWER && curve->residual == 0 && curve->full_at == 1 &&
        curve->scale == 1)
        curve->shape = MF_CURVE_PLAIN_POWER;
}

static void read_table(mf_curve *curve, const view *keys)
{
    mf_value *table = required(keys, "table");
    mf_read_curve_table(curve, table, MF_UNITLESS, MF_FRACTION, true);
    if (mf_is_valid(table) && curve->rows[0].value > 0)
        mf_diagnose(table, "must start at a value of 0: a phase that is absent cannot flow");
    if (mf_is_valid(table) && curve->rows[curve->n_rows - 1].value == 0)
        mf_diagnose(table, "must end above 0: a phase that is alone must flow");
}

/* 1 - k_r of the other phase. */
static void complement(mf_curve *curve, const mf_curve *other, mf_value *section)
{
    double derivative = 0;
    if (mf_is_valid(section) && fabs(mf_curve_at(other, 1, &derivative) - 1) > 1e-12)
        mf_diagnose(mf_get(section, "model"),
                    "complement needs two phases, of which the other has a curve that ends at 1");
    *curve = *other;
    curve->shape = other->shape == MF_CURVE_PLAIN_POWER ? MF_CURVE_POWER : other->shape;
    curve->mirrored = true;
    curve->base = 1;
    curve->scale = -other->scale;
}

void mf_relative_permeability_read(mf_rock_curves *rock, mf_value *section,
                                   const mf_fluid_info *fluid)
{
    mf_curve *curves = rock->relative_permeability;
    int wetting = mf_read_wetting_phase(section, fluid), models[MF_MAX_PHASES] = {0};
    view keys[MF_MAX_PHASES] = {0};
    double residuals = 0;
    for (int k = 0; k < fluid->n_phases; k++) {
        keys[k] = (view){section, fluid->phases[k], k == wetting};
        models[k] = read_model(&keys[k]);
        curves[k] = (mf_curve){.scale = 1, .maximum = INFINITY};
    }
    if (!mf_is_valid(mf_find(section, "model"))) {
        mf_excuse_keys(section);
        return;
    }
    bool has_formula = false;
    for (int k = 0; k < fluid->n_phases; k++)
        has_formula |= models[k] != TABLE && models[k] != COMPLEMENT;
    for (int k = 0; has_formula && k < fluid->n_phases; k++)
        residuals += curves[k].residual = number_or(&keys[k], "residual", MF_FRACTION, 0);
    if (residuals > 1 - 1e-9)
        mf_diagnose(mf_get(section, "residual"), "must sum to less than 1 over the phases, not %g",
                    residuals);
    for (int k = 0; k < fluid->n_phases; k++)
        if (models[k] == TABLE)
            read_table(&curves[k], &keys[k]);
        else if (models[k] != COMPLEMENT)
            read_formula(&curves[k], &keys[k], models[k], residuals - curves[k].residual);
    for (int k = 0; k < fluid->n_phases; k++)
        if (models[k] == COMPLEMENT)
            complement(&curves[k], fluid->n_phases == 2 ? &curves[1 - k] : &(mf_curve){0}, section);
}
