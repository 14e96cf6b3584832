#include "flowsolver/results/fields.h"

#include <math.h>
#include <stdio.h>

#include "protocol/base/memory.h"
#include "protocol/flash/batch.h"

static const char *const leading[] = {"p", "T", "h", "rho"};

void mf_fields_init(mf_fields *fields, const mf_model *model, bool with_counts)
{
    const mf_fluid_info *fluid = model->fluid;
    size_t count =
        MF_COUNT(leading) + (size_t)(fluid->n_components + fluid->n_phases) + with_counts;
    *fields = (mf_fields){.with_counts = with_counts,
                          .count = count,
                          .list = mf_alloc(count, sizeof *fields->list),
                          .names = mf_alloc(count, sizeof *fields->names),
                          .values = mf_alloc(count * model->grid->n_cells, sizeof(double))};
    size_t next = 0;
    for (size_t k = 0; k < MF_COUNT(leading); k++)
        snprintf(fields->names[next++], sizeof *fields->names, "%s", leading[k]);
    for (int i = 0; i < fluid->n_components; i++)
        snprintf(fields->names[next++], sizeof *fields->names, "z_%s", fluid->components[i]);
    for (int phase = 0; phase < fluid->n_phases; phase++)
        snprintf(fields->names[next++], sizeof *fields->names, "s_%s", fluid->phases[phase]);
    if (with_counts)
        snprintf(fields->names[next], sizeof *fields->names, "local_iterations");
    for (size_t k = 0; k < count; k++)
        fields->list[k] = (mf_field){fields->names[k], fields->values + k, count};
}

void mf_fields_free(mf_fields *fields)
{
    free(fields->list);
    free(fields->names);
    free(fields->values);
}

/* Rounding can leave a fraction just outside. */
static double fraction(double value)
{
    return value > 0 ? fmin(value, 1) : 0;
}

size_t mf_cell_fields(const mf_state *state, mf_index cell, double *values)
{
    double *next = values;
    *next++ = mf_X(state, cell)[MF_X_P];
    *next++ = mf_term(state, cell, MF_TERM_T)[MF_AT_VALUE];
    *next++ = mf_X(state, cell)[MF_X_H];
    *next++ = mf_term(state, cell, MF_TERM_RHO)[MF_AT_VALUE];
    for (int i = 0; i < state->n_x - 1; i++)
        *next++ = fraction(mf_overall_fraction(state, cell, i));
    for (int phase = 0; phase < state->n_phases; phase++)
        *next++ = fraction(mf_saturation(state, cell, phase)[MF_AT_VALUE]);
    return (size_t)(next - values);
}

void mf_fields_copy(mf_fields *fields, const mf_state *state, double time)
{
    double *next = fields->values;
    fields->time = time;
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        next += mf_cell_fields(state, cell, next);
        if (fields->with_counts)
            *next++ = state->local_iterations[cell];
    }
}
