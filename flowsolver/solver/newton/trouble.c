#include "flowsolver/solver/newton/trouble.h"

#include "flowsolver/base/ranks.h"
#include "protocol/base/memory.h"

enum { CELLS_TOLD = 3, REMARK_SIZE = 1024 };

void mf_trouble_init(mf_trouble *trouble, mf_fields *fields)
{
    const unsigned kept = MF_FIELD_CHECKPOINT | MF_FIELD_OPTIONAL;
    mf_fields own = {.n_cells = fields->n_cells};
    mf_fields_add(
        &own, MF_FIELD("held_back", trouble->held_back, 1, MF_ON_CELLS, kept | MF_FIELD_OUTPUT));
    mf_fields_add(&own,
                  MF_FIELD("held_back_by_phases", trouble->phase_changes, 1, MF_ON_CELLS, kept));
    mf_fields_allocate(&own);
    mf_fields_append(fields, &own);
}

void mf_trouble_free(mf_trouble *trouble)
{
    free(trouble->held_back);
    free(trouble->phase_changes);
}

void mf_trouble_count(mf_trouble *trouble, mf_index cell, double residual, bool has_changed_phases)
{
    if (mf_rank_of_largest(residual) != mf_rank())
        return;
    trouble->held_back[cell]++;
    trouble->phase_changes[cell] += has_changed_phases;
}

static const mf_well *well_in(const mf_model *model, mf_index cell)
{
    for (const mf_well *well = model->wells; well < model->wells + model->n_wells; well++)
        for (size_t k = 0; k < well->n_perforations; k++)
            if (well->perforations[k].cell == cell)
                return well;
    return NULL;
}

static bool has_steep_capillarity(const mf_model *model, const mf_state *state, mf_index cell)
{
    const mf_rock_curves *curves = mf_curves_of(&model->curves, cell);
    double s = mf_dual_value(mf_saturation(state, cell, curves->wetting)), by_s = 0;
    double p_c = mf_capillary_pressure_at(curves, s, &by_s);
    return p_c > 5 * mf_capillary_pressure_at(curves, 0.7, &by_s) && s > 0;
}

/* These are the headings of docs/convergence.md. */
static const char *likely_cause(const mf_trouble *trouble, const mf_model *model,
                                const mf_state *state, mf_index cell)
{
    if (state->capillary && has_steep_capillarity(model, state, cell))
        return "steep capillary pressure";
    if (3 * trouble->phase_changes[cell] >= trouble->held_back[cell])
        return "a phase that comes and goes";
    if (well_in(model, cell))
        return "a well that switches its control or its perforations";
    return state->gravity ? "a buoyant flow that turns round" : "a fast flow through a small cell";
}

static void describe_cell(const mf_trouble *trouble, const mf_model *model, const mf_state *state,
                          mf_index cell, char remark[REMARK_SIZE])
{
    mf_append(remark, REMARK_SIZE, "  %.0f times ", trouble->held_back[cell]);
    mf_describe_point(state, model, cell, remark, REMARK_SIZE);
    mf_append(remark, REMARK_SIZE, ", T = %.5g K", mf_dual_value(mf_temperature(state, cell)));
    for (int phase = 0; phase < state->n_phases; phase++)
        mf_append(remark, REMARK_SIZE, ", s_%s = %.3g", model->fluid->phases[phase],
                  mf_dual_value(mf_saturation(state, cell, phase)));
    const mf_well *well = well_in(model, cell);
    if (well)
        mf_append(remark, REMARK_SIZE, ", open to well '%s'", well->name);
    mf_append(remark, REMARK_SIZE, "; likely cause: %s", likely_cause(trouble, model, state, cell));
}

void mf_trouble_describe(const mf_trouble *trouble, const mf_model *model, const mf_state *state,
                         mf_value *notes)
{
    bool *is_told = mf_alloc((size_t)state->n_cells, sizeof *is_told);
    for (int k = 0; k < CELLS_TOLD; k++) {
        mf_index worst = 0;
        double most = 0;
        for (mf_index cell = 0; cell < model->grid->n_owned; cell++)
            if (!is_told[cell] && trouble->held_back[cell] > most) {
                most = trouble->held_back[cell];
                worst = cell;
            }
        int rank = mf_rank_of_largest(most);
        char remark[REMARK_SIZE] = "";
        if (rank == mf_rank() && most > 0) {
            is_told[worst] = true;
            describe_cell(trouble, model, state, worst, remark);
        }
        mf_ranks_broadcast(remark, sizeof remark, rank);
        if (*remark)
            mf_push(notes, mf_value_text(remark));
    }
    free(is_told);
}
