/* For each cell and balance,
 *
 *     residual = (store - old store) / dt + sum over faces of the outflow - sources.
 *
 * Rows are built one at a time (rows.c), so that each is written once and owned by one cell. */
#include "flowsolver/equations/system.h"

#include <string.h>

#include "flowsolver/equations/rows.h"
#include "flowsolver/equations/sources.h"
#include "protocol/base/memory.h"

bool mf_system_init(mf_system *system, const mf_model *model, const mf_state *state,
                    mf_error *error)
{
    size_t length = (size_t)model->grid->n_owned * state->n_x;
    *system = (mf_system){.model = model,
                          .old_store = mf_alloc(length, sizeof(double)),
                          .residual = mf_alloc(length, sizeof(double)),
                          .offset = mf_alloc(length, sizeof(double)),
                          .residual_scale = mf_alloc(length, sizeof(double))};
    if (!mf_face_fluxes_init(&system->fluxes, model, state, error))
        return false;
    mf_phase_fluxes_init(&system->phase_fluxes, &system->fluxes, model, state);
    mf_pattern_build(&system->jacobian, &system->slots, state->n_x, model, system->fluxes.stencil);
    mf_conduction_init(&system->conduction, &system->jacobian);
    size_t n_boundary = (size_t)(model->grid->n_connections - model->grid->n_interior);
    system->boundary_outflow = mf_alloc(n_boundary * state->n_x, sizeof(double));
    return true;
}

void mf_system_free(mf_system *system)
{
    mf_face_fluxes_free(&system->fluxes);
    mf_phase_fluxes_free(&system->phase_fluxes);
    mf_conduction_free(&system->conduction);
    mf_pattern_free(&system->jacobian, &system->slots);
    free(system->boundary_outflow);
    free(system->old_store);
    free(system->residual);
    free(system->offset);
    free(system->residual_scale);
}

void mf_system_begin_step(mf_system *system, const mf_state *state)
{
#pragma omp parallel for
    for (mf_index cell = 0; cell < system->jacobian.n_rows; cell++)
        for (int balance = 0; balance < state->n_x; balance++)
            system->old_store[(size_t)cell * state->n_x + balance] =
                mf_store(state, cell, balance)[MF_AT_VALUE];
}

static void sum_boundary_inflows(mf_system *system)
{
    const mf_grid *grid = system->model->grid;
    const double *outflow = system->boundary_outflow;
    memset(system->net_inflow, 0, sizeof system->net_inflow);
    memset(system->gross_inflow, 0, sizeof system->gross_inflow);
    for (mf_index face = grid->n_interior; face < grid->n_connections; face++)
        for (int balance = 0; balance < system->jacobian.block_size; balance++, outflow++) {
            system->net_inflow[balance] -= *outflow;
            system->gross_inflow[balance] += *outflow < 0 ? -*outflow : 0;
        }
}

bool mf_system_assemble(mf_system *system, const mf_state *state, double dt, bool with_jacobian,
                        mf_error *error)
{
    const mf_model *model = system->model;
    if (!mf_face_fluxes_update(&system->fluxes, model, state, error))
        return false;
    mf_phase_fluxes_update(&system->phase_fluxes, &system->fluxes, model, state);
    mf_conduction_update(&system->conduction, &system->fluxes, model->grid, &system->jacobian,
                         &system->slots);
    mf_assemble_rows(system, state, dt, with_jacobian);
    sum_boundary_inflows(system);
    mf_assemble_sources(system, state, with_jacobian);
    return true;
}
