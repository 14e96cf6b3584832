/* injection through a boundary:    + rate * (z_i or h) of the injected fluid, at the cell's
 * pressure production through a boundary:   - rate * (component mobility) / (total mobility) a heat
 * source:                   + its power, shared among its cells by volume
 *
 * The mobilities are summed over the cell's phases. wells/flow.c has the wells. */
#include "flowsolver/equations/sources.h"

#include "flowsolver/equations/wells/flow.h"
#include "flowsolver/state/mobility.h"
#include "protocol/base/memory.h"

/* The value and the correction of an inflow. */
static void add_inflow(mf_system *system, mf_index cell, int balance, mf_dual inflow)
{
    size_t row = (size_t)cell * system->jacobian.block_size + balance;
    system->residual[row] -= mf_dual_value(inflow);
    system->correction[row] -= mf_dual_correction(inflow);
    system->net_inflow[balance] += mf_dual_value(inflow);
    system->gross_inflow[balance] += fmax(mf_dual_value(inflow), 0);
}

/* Its derivatives by the variables from `first` on, which are those of the block's cell. */
static void add_derivatives(mf_matrix *jacobian, mf_index place, int balance, mf_dual inflow,
                            int first)
{
    int n = jacobian->block_size;
    for (int j = 0; j < n; j++)
        mf_block(jacobian, place)[j * n + balance] -= mf_dual_derivative(inflow, first + j);
}

static void inject(mf_dual inflow, const mf_source *source, const mf_model *model,
                   const mf_state *state, int balance)
{
    const mf_fluid_state *fluid = &model->boundary_states[source->boundary_state].state;
    mf_index point = state->n_cells + source->boundary_state;
    if (balance < state->n_x - 1) {
        mf_dual_constant(inflow, source->rate * fluid->z[balance]);
        return;
    }
    mf_dual p = mf_dual_variable(inflow, MF_X_P, mf_X(state, point)[MF_X_P]);
    mf_dual h =
        mf_dual_chain(p, mf_X(state, point)[MF_X_H], mf_injected_h_by_p(state, point, fluid), p);
    mf_dual_scale(inflow, source->rate, h);
}

static void produce(mf_dual inflow, const mf_source *source, const mf_model *model,
                    const mf_state *state, int balance)
{
    MF_DUAL(flux, state->width);
    mf_flux_for_rate(flux, state, source->cell, source->rate,
                     source->by_mass ? model->fluid->molar_mass : NULL);
    for (int phase = 0; phase < state->n_phases; phase++)
        mf_dual_add_product(inflow, -1, flux,
                            mf_component_mobility(state, source->cell, phase, balance));
}

static void add_boundary_rate(mf_system *system, const mf_state *state, const mf_source *source)
{
    mf_matrix *jacobian = &system->jacobian;
    for (int balance = 0; source->cell < jacobian->n_rows && balance < state->n_x; balance++) {
        MF_DUAL(inflow, state->width);
        (source->boundary_state >= 0 ? inject : produce)(inflow, source, system->model, state,
                                                         balance);
        add_inflow(system, source->cell, balance, inflow);
        add_derivatives(jacobian, jacobian->diagonal[source->cell], balance, inflow, 0);
    }
}

static void add_well(mf_system *system, const mf_state *state, const mf_well *well,
                     bool with_jacobian)
{
    mf_matrix *jacobian = &system->jacobian;
    mf_well_flow flow = mf_well_flow_solve(well, system->model, state);
    mf_dual inflow = mf_well_duals_new(&flow, 1);
    mf_index *place_of = mf_alloc(well->n_perforations, sizeof *place_of);
    for (size_t k = 0; k < well->n_perforations; k++) {
        mf_index cell = well->perforations[k].cell;
        if (cell >= jacobian->n_rows)
            continue;
        size_t n_columns = with_jacobian ? well->n_perforations : 0;
        for (size_t m = 0; m < n_columns; m++)
            place_of[m] = mf_search_block(jacobian, cell, well->perforations[m].cell);
        for (int balance = 0; balance < state->n_x; balance++) {
            mf_perforation_inflow(inflow, &flow, k, balance);
            add_inflow(system, cell, balance, inflow);
            for (size_t m = 0; m < n_columns; m++)
                add_derivatives(jacobian, place_of[m], balance, inflow,
                                mf_first_variable(&flow, m));
        }
    }
    free(place_of);
    free(inflow.at);
    mf_well_flow_free(&flow);
}

static void add_heat(mf_system *system, const mf_heat_source *source)
{
    const double *volume = system->model->grid->volume;
    MF_DUAL(inflow, mf_dual_width(0));
    for (mf_index k = 0; k < source->n_cells; k++) {
        mf_index cell = source->cells[k];
        mf_dual_constant(inflow, source->powers[source->period] * volume[cell] / source->volume);
        if (cell < system->jacobian.n_rows)
            add_inflow(system, cell, system->jacobian.block_size - 1, inflow);
    }
}

void mf_add_sources(mf_system *system, const mf_state *state, bool with_jacobian)
{
    const mf_model *model = system->model;
    for (size_t k = 0; k < model->n_wells; k++)
        add_well(system, state, &model->wells[k], with_jacobian);
    for (size_t k = 0; k < model->n_sources; k++)
        add_boundary_rate(system, state, &model->sources[k]);
    for (size_t k = 0; k < model->n_heat_sources; k++)
        add_heat(system, &model->heat_sources[k]);
}
