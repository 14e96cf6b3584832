/* For each cell and balance,
 *
 *     residual = (accumulation - old accumulation) / dt + outflows - sources.
 *
 * Rows are built one at a time, so that each stays in the cache and belongs to one thread. */
#include "flowsolver/equations/system.h"

#include <string.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/equations/darcy.h"
#include "flowsolver/equations/sources.h"
#include "flowsolver/equations/wells/injection_states.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"

enum { ROWS_PER_TASK = 1024 };

/* Energy has no natural zero, so its residual is compared with a change of T by this much. */
static const double typical_warming = 100;    /* K */
static const double fluid_heat_capacity = 75; /* J/(mol K) */

static size_t boundary_length(const mf_system *system)
{
    return (size_t)mf_count_boundary_connections(system->model->grid) * system->jacobian.block_size;
}

bool mf_system_init(mf_system *system, const mf_model *model, mf_pool *pool, const mf_state *state,
                    mf_error *error)
{
    size_t length = (size_t)model->grid->n_owned * state->n_x;
    mf_discretisation *discretisation = mf_discretisation_new(model->grid, model->scheme);
    *system = (mf_system){.model = model,
                          .pool = pool,
                          .discretisation = discretisation,
                          .residual = mf_alloc(length, sizeof(double)),
                          .correction = mf_alloc(length, sizeof(double)),
                          .residual_scale = mf_alloc(length, sizeof(double))};
    mf_pattern_build(&system->jacobian, &system->slots, state->n_x, model,
                     mf_stencil(discretisation));
    system->boundary_outflow = mf_alloc(boundary_length(system), sizeof(double));
    mf_accumulation_init(&system->accumulation, model, state);
    mf_conduction_init(&system->conduction, discretisation, model, state, &system->jacobian);
    mf_diffusion_init(&system->diffusion, discretisation, model, state);
    return mf_ranks_agree(
        mf_potentials_init(&system->potentials, discretisation, model, state, error), error);
}

void mf_system_free(mf_system *system)
{
    mf_accumulation_free(&system->accumulation);
    mf_potentials_free(&system->potentials);
    mf_conduction_free(&system->conduction);
    mf_diffusion_free(&system->diffusion);
    mf_discretisation_free(system->discretisation);
    mf_pattern_free(&system->jacobian, &system->slots);
    free(system->boundary_outflow);
    free(system->residual);
    free(system->correction);
    free(system->residual_scale);
}

bool mf_system_evaluate(mf_system *system, mf_state *state, const mf_evaluation *how,
                        mf_evaluation_counts *counts, mf_error *error)
{
    mf_injection_states_follow_cells(state, system->model);
    bool ok = mf_evaluate(state, system->model, system->pool, how, counts, error);
    if (ok)
        mf_injection_states_follow_wells(state, system->model);
    system->seconds += counts->seconds;
    double sums[] = {!ok, (double)counts->phase_changes, (double)counts->unconverged};
    mf_ranks_sum(sums, MF_COUNT(sums));
    counts->phase_changes = (int64_t)sums[1];
    counts->unconverged = (int64_t)sums[2];
    return sums[0] == 0 || mf_ranks_agree(ok, error);
}

bool mf_system_linearise(mf_system *system, mf_state *state, mf_error *error)
{
    mf_evaluation how = {.flash = {.tolerance = 1e-10}};
    mf_evaluation_counts counts;
    return mf_system_evaluate(system, state, &how, &counts, error);
}

void mf_system_begin_step(mf_system *system, const mf_state *state)
{
    mf_accumulation *accumulation = &system->accumulation;
    mf_accumulation_update(accumulation, system->model, state);
    memcpy(accumulation->old, accumulation->now,
           (size_t)system->jacobian.n_rows * state->n_x * sizeof(double));
}

static void scale_row(const mf_system *system, const mf_balances *row, double dt)
{
    const mf_model *model = system->model;
    int energy = system->jacobian.block_size - 1;
    size_t first = (size_t)row->cell * system->jacobian.block_size;
    double moles = 0;
    for (int i = 0; i < energy; i++)
        moles += system->accumulation.now[first + i];
    double molar = moles / dt + row->throughput;
    double grains = model->grid->volume[row->cell] * model->rock.heat_capacity[row->cell];
    for (int i = 0; i < energy; i++)
        system->residual_scale[first + i] = molar;
    system->residual_scale[first + energy] =
        typical_warming * (fluid_heat_capacity * molar + grains / dt + row->conductance);
}

/* `row` has the members that all rows share. */
static void assemble_row(const mf_system *system, const mf_state *state, mf_balances row, double dt,
                         bool with_jacobian)
{
    const mf_matrix *jacobian = &system->jacobian;
    size_t n = (size_t)state->n_x;
    row.residual = system->residual + row.cell * n;
    row.correction = system->correction + row.cell * n;
    if (with_jacobian) {
        row.blocks = mf_block(jacobian, jacobian->columns.start[row.cell]);
        row.diagonal = mf_block(jacobian, jacobian->diagonal[row.cell]);
        memset(row.blocks, 0, mf_row_length(&jacobian->columns, row.cell) * n * n * sizeof(double));
    }
    mf_add_darcy_flow(&system->potentials, state, &row);
    mf_add_conduction(&system->conduction, state, &row);
    if (state->diffusive)
        mf_add_diffusion(&system->diffusion, state, &row);
    mf_add_accumulation(&system->accumulation, state, &row, dt);
    scale_row(system, &row, dt);
}

static void assemble_rows(mf_system *system, const mf_state *state, double dt, bool with_jacobian)
{
    const mf_adjacency *stencil = mf_stencil(system->discretisation);
    size_t length = (size_t)system->jacobian.n_rows * state->n_x;
    memset(system->residual, 0, length * sizeof(double));
    memset(system->correction, 0, length * sizeof(double));
    memset(system->boundary_outflow, 0, boundary_length(system) * sizeof(double));
#pragma omp parallel for schedule(dynamic, ROWS_PER_TASK)
    for (mf_index cell = 0; cell < system->jacobian.n_rows; cell++) {
        mf_balances row = {.model = system->model,
                           .stencil = stencil,
                           .jacobian = &system->jacobian,
                           .slots = &system->slots,
                           .boundary_outflow = system->boundary_outflow,
                           .cell = cell};
        assemble_row(system, state, row, dt, with_jacobian);
    }
}

static void sum_boundary_inflows(mf_system *system)
{
    memset(system->net_inflow, 0, sizeof system->net_inflow);
    memset(system->gross_inflow, 0, sizeof system->gross_inflow);
    for (size_t k = 0; k < boundary_length(system); k++) {
        size_t balance = k % (size_t)system->jacobian.block_size;
        system->net_inflow[balance] -= system->boundary_outflow[k];
        system->gross_inflow[balance] += fmax(-system->boundary_outflow[k], 0);
    }
}

bool mf_system_assemble(mf_system *system, const mf_state *state, double dt, bool with_jacobian,
                        mf_error *error)
{
    double start = mf_now();
    mf_potentials_update(&system->potentials, system->model, state);
    bool ok = mf_conduction_update(&system->conduction, state, &system->jacobian, &system->slots,
                                   error) &&
              mf_diffusion_update(&system->diffusion, system->model, state, error);
    if (ok) {
        assemble_rows(system, state, dt, with_jacobian);
        sum_boundary_inflows(system);
        mf_add_sources(system, state, with_jacobian);
    }
    system->seconds += mf_now() - start;
    return mf_ranks_agree(ok, error);
}
