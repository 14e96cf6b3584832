/* injection through a face:   + rate * (z_i or h) of the injected fluid, at the cell's pressure
 * production through a face:  - rate * carried / lambda
 *
 * with `carried` and the mobility lambda summed over the cell's phases. wells/flow.c has the wells.
 */
#include "flowsolver/equations/sources.h"

#include <math.h>

#include "flowsolver/equations/wells/flow.h"
#include "protocol/base/memory.h"
#include "protocol/flash/batch.h"

enum { MAX_WIDTH = MF_AT_DERIVATIVE + MF_MAX_X };

/* The value and the offset of an inflow. */
static void add_inflow(mf_system *system, mf_index cell, int balance, const double *inflow)
{
    size_t row = (size_t)cell * system->jacobian.block_size + balance;
    system->residual[row] -= inflow[MF_AT_VALUE];
    system->offset[row] -= inflow[MF_AT_CORRECTION];
    system->net_inflow[balance] += inflow[MF_AT_VALUE];
    system->gross_inflow[balance] += fmax(inflow[MF_AT_VALUE], 0);
}

static void add_slopes(mf_matrix *matrix, mf_index place, int balance, const double *slopes)
{
    int n = matrix->block_size;
    for (int j = 0; j < n; j++)
        mf_block(matrix, place)[j * n + balance] -= slopes[j];
}

static void inject(const mf_source *source, const mf_model *model, const mf_state *state,
                   int balance, double *inflow)
{
    const mf_fluid_state *fluid = &model->boundary_states[source->boundary_state].state;
    mf_index point = state->n_cells + source->boundary_state;
    bool of_energy = balance == state->n_x - 1;
    inflow[MF_AT_VALUE] =
        source->rate * (of_energy ? mf_X(state, point)[MF_X_H] : fluid->z[balance]);
    if (of_energy)
        inflow[MF_AT_DERIVATIVE + MF_X_P] = source->rate * mf_injected_h_by_p(state, point, fluid);
}

static void produce(const mf_source *source, const mf_model *model, const mf_state *state,
                    int balance, double *inflow)
{
    double drive[MAX_WIDTH];
    mf_drive_for_rate(state, source->cell, source->rate,
                      source->by_mass ? model->fluid->molar_mass : NULL, drive);
    for (int phase = 0; phase < state->n_phases; phase++) {
        const double *carried = mf_carried(state, source->cell, phase, balance);
        inflow[MF_AT_VALUE] -= drive[MF_AT_VALUE] * carried[MF_AT_VALUE];
        for (int d = MF_AT_CORRECTION; d < state->width; d++)
            inflow[d] -= drive[MF_AT_VALUE] * carried[d] + drive[d] * carried[MF_AT_VALUE];
    }
}

static void add_face(mf_system *system, const mf_state *state, const mf_source *source)
{
    mf_matrix *matrix = &system->jacobian;
    for (int balance = 0; source->cell < matrix->n_rows && balance < state->n_x; balance++) {
        double inflow[MAX_WIDTH] = {0};
        (source->boundary_state >= 0 ? inject : produce)(source, system->model, state, balance,
                                                         inflow);
        add_inflow(system, source->cell, balance, inflow);
        add_slopes(matrix, matrix->diagonal[source->cell], balance, inflow + MF_AT_DERIVATIVE);
    }
}

static void add_well(mf_system *system, const mf_state *state, const mf_well *well,
                     bool with_jacobian)
{
    mf_matrix *matrix = &system->jacobian;
    mf_well_flow flow = mf_well_flow_solve(well, system->model, state);
    double *inflow = mf_alloc(flow.width, sizeof *inflow);
    mf_index *place_of = mf_alloc(well->n_perforations, sizeof *place_of);
    for (size_t k = 0; k < well->n_perforations; k++) {
        mf_index cell = well->perforations[k].cell;
        if (cell >= matrix->n_rows)
            continue;
        size_t n_columns = with_jacobian ? well->n_perforations : 0;
        for (size_t m = 0; m < n_columns; m++)
            place_of[m] = mf_search_block(matrix, cell, well->perforations[m].cell);
        for (int balance = 0; balance < state->n_x; balance++) {
            mf_perforation_inflow(&flow, k, balance, inflow);
            add_inflow(system, cell, balance, inflow);
            for (size_t m = 0; m < n_columns; m++)
                add_slopes(matrix, place_of[m], balance,
                           inflow + MF_AT_DERIVATIVE + m * state->n_x);
        }
    }
    free(place_of);
    free(inflow);
    mf_well_flow_free(&flow);
}

static void add_heat(mf_system *system, const mf_heat_source *source)
{
    const double *volume = system->model->grid->volume;
    for (mf_index k = 0; k < source->n_cells; k++) {
        mf_index cell = source->cells[k];
        double inflow[MF_AT_DERIVATIVE] = {source->powers[source->period] * volume[cell] /
                                           source->volume};
        if (cell < system->jacobian.n_rows)
            add_inflow(system, cell, system->jacobian.block_size - 1, inflow);
    }
}

void mf_assemble_sources(mf_system *system, const mf_state *state, bool with_jacobian)
{
    const mf_model *model = system->model;
    for (size_t k = 0; k < model->n_wells; k++)
        add_well(system, state, &model->wells[k], with_jacobian);
    for (size_t k = 0; k < model->n_sources; k++)
        add_face(system, state, &model->sources[k]);
    for (size_t k = 0; k < model->n_heat_sources; k++)
        add_heat(system, &model->heat_sources[k]);
}
