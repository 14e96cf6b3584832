#include "flowsolver/results/cell_values.h"

#include <math.h>
#include <stdio.h>

#include "protocol/base/memory.h"
#include "protocol/flash/batch.h"

static const char *const leading[] = {"p", "T", "h", "rho"};

void mf_cell_values_init(mf_cell_values *copy, const mf_model *model, const mf_fields *fields)
{
    const mf_fluid_info *fluid = model->fluid;
    mf_fields listed = mf_fields_select(fields, MF_FIELD_OUTPUT);
    size_t n_of_state = MF_COUNT(leading) + (size_t)(fluid->n_components + fluid->n_phases);
    size_t count = n_of_state + listed.count;
    *copy = (mf_cell_values){.count = count,
                             .n_of_state = n_of_state,
                             .listed = listed,
                             .list = mf_alloc(count, sizeof *copy->list),
                             .names = mf_alloc(count, sizeof *copy->names),
                             .values = mf_alloc(count * model->grid->n_cells, sizeof(double))};
    size_t next = 0;
    for (size_t k = 0; k < MF_COUNT(leading); k++)
        snprintf(copy->names[next++], sizeof *copy->names, "%s", leading[k]);
    for (int i = 0; i < fluid->n_components; i++)
        snprintf(copy->names[next++], sizeof *copy->names, "z_%s", fluid->components[i]);
    for (int phase = 0; phase < fluid->n_phases; phase++)
        snprintf(copy->names[next++], sizeof *copy->names, "s_%s", fluid->phases[phase]);
    for (size_t k = 0; k < listed.count; k++)
        snprintf(copy->names[next++], sizeof *copy->names, "%s", listed.item[k].name);
    for (size_t k = 0; k < count; k++)
        copy->list[k] = (mf_snapshot_field){copy->names[k], copy->values + k, count};
}

void mf_cell_values_free(mf_cell_values *copy)
{
    free(copy->list);
    free(copy->names);
    free(copy->values);
}

/* Rounding can leave a fraction just outside. */
static double fraction(double value)
{
    return value > 0 ? fmin(value, 1) : 0;
}

size_t mf_state_values(const mf_state *state, mf_index cell, double *values)
{
    double *next = values;
    *next++ = mf_X(state, cell)[MF_X_P];
    *next++ = mf_dual_value(mf_temperature(state, cell));
    *next++ = mf_X(state, cell)[MF_X_H];
    *next++ = mf_dual_value(mf_density(state, cell));
    for (int i = 0; i < state->n_x - 1; i++)
        *next++ = fraction(mf_overall_fraction(state, cell, i));
    for (int phase = 0; phase < state->n_phases; phase++)
        *next++ = fraction(mf_dual_value(mf_saturation(state, cell, phase)));
    return (size_t)(next - values);
}

void mf_cell_values_update(mf_cell_values *copy, const mf_state *state, double time)
{
    double *next = copy->values;
    copy->time = time;
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        next += mf_state_values(state, cell, next);
        for (size_t k = 0; k < copy->listed.count; k++)
            *next++ = ((const double *)copy->listed.item[k].values)[cell];
    }
}
