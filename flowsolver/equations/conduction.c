/* Fourier's law, -kappa grad T. A boundary has a fixed temperature (Dirichlet) or a fixed flux of
 * heat (Neumann), which is 0 unless the case gives one. */
#include "flowsolver/equations/conduction.h"

#include <string.h>

#include "flowsolver/state/specialise.h"
#include "protocol/base/memory.h"

static double *new_block_sums(const mf_matrix *jacobian)
{
    return mf_alloc((size_t)jacobian->columns.start[jacobian->n_rows], sizeof(double));
}

void mf_conduction_init(mf_conduction *term, mf_discretisation *discretisation,
                        const mf_model *model, const mf_state *state, const mf_matrix *jacobian)
{
    const mf_grid *grid = model->grid;
    *term = (mf_conduction){.T = mf_alloc((size_t)grid->n_cells * state->width, sizeof(double)),
                            .kappa = mf_alloc((size_t)grid->n_cells, sizeof(double)),
                            .by_T = new_block_sums(jacobian),
                            .conductance = mf_alloc((size_t)jacobian->n_rows, sizeof(double))};
    term->kappa[0] = NAN; /* so that the first update finds the transmissibilities */
    mf_gradient_flux_init(&term->of_T, grid, discretisation);
    for (mf_index b = 0; b < mf_count_boundary_connections(grid); b++) {
        const mf_boundary *boundary = &model->boundaries[b];
        term->of_T.dirichlet[b] = boundary->temperature > 0;
        term->of_T.u[grid->n_cells + b] =
            boundary->temperature > 0 ? boundary->temperature : -boundary->heat_inflow;
    }
}

void mf_conduction_free(mf_conduction *term)
{
    mf_gradient_flux_free(&term->of_T);
    free(term->T);
    free(term->kappa);
    free(term->by_T);
    free(term->by_kappa);
    free(term->conductance);
}

static mf_dual temperature_of(const mf_conduction *term, const mf_state *state, mf_index cell)
{
    return mf_dual_nth((mf_dual){term->T, state->width}, (size_t)cell);
}

/* Returns whether the transmissibilities are out of date. */
static bool copy_cell_values(mf_conduction *term, const mf_state *state)
{
    bool changed = false, varies = false;
#pragma omp parallel for reduction(| : changed, varies)
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        mf_dual kappa = mf_conductivity(state, cell);
        term->of_T.u[cell] = mf_dual_value(
            mf_dual_copy(temperature_of(term, state, cell), mf_temperature(state, cell)));
        changed |= term->kappa[cell] != mf_dual_value(kappa);
        term->kappa[cell] = mf_dual_value(kappa);
        varies |= !mf_dual_is_constant(kappa);
    }
    /* Those found with derivatives may round differently, and a resumed run would not have them. */
    changed |= term->kappa_varies;
    term->kappa_varies = varies;
    return changed || varies;
}

/* Sums a coefficient of the stencils over a cell's connections, into `sums` for each block of its
 * row. Returns the size of the cell's own coefficients. */
static double sum_by_block(double *sums, const double *coefficient, const mf_gradient_flux *of_T,
                           const mf_matrix *jacobian, const mf_slots *slots, mf_index cell)
{
    const mf_grid *grid = of_T->grid;
    const mf_adjacency *stencil = mf_stencil(of_T->discretisation), *own = &grid->cell_connections;
    double size = 0;
    sums += jacobian->columns.start[cell];
    memset(sums, 0, mf_row_length(&jacobian->columns, cell) * sizeof *sums);
    for (mf_index f = own->start[cell]; f < own->start[cell + 1]; f++) {
        mf_index connection = own->item[f], end = stencil->start[connection + 1];
        int side = grid->connection_cells[connection][0] != cell;
        for (mf_index k = stencil->start[connection]; k < end && stencil->item[k] < grid->n_cells;
             k++) {
            sums[slots->of_item[k][side]] += side ? -coefficient[k] : coefficient[k];
            size += stencil->item[k] == cell ? fabs(coefficient[k]) : 0;
        }
    }
    return size;
}

static void sum_rows(mf_conduction *term, const mf_matrix *jacobian, const mf_slots *slots)
{
    const mf_gradient_flux *of_T = &term->of_T;
    if (term->kappa_varies && !term->by_kappa)
        term->by_kappa = new_block_sums(jacobian);
#pragma omp parallel for
    for (mf_index cell = 0; cell < jacobian->n_rows; cell++) {
        term->conductance[cell] =
            sum_by_block(term->by_T, of_T->transmissibility, of_T, jacobian, slots, cell);
        if (term->kappa_varies)
            sum_by_block(term->by_kappa, of_T->by_c, of_T, jacobian, slots, cell);
    }
}

bool mf_conduction_update(mf_conduction *term, const mf_state *state, const mf_matrix *jacobian,
                          const mf_slots *slots, mf_error *error)
{
    if (copy_cell_values(term, state)) {
        if (!mf_gradient_flux_set_coefficient(&term->of_T, NULL, term->kappa, term->kappa_varies,
                                              error)) {
            term->kappa[0] = NAN;
            return false;
        }
        sum_rows(term, jacobian, slots);
    }
    mf_gradient_flux_update(&term->of_T);
    return true;
}

static void add_to_row(const mf_state *state, const mf_conduction *term, mf_balances *row)
{
    const int n = state->n_x, energy = n - 1;
    for (mf_index k = 0; k < mf_count_connections(row); k++) {
        mf_connection over = mf_nth_connection(row, k);
        mf_add_outflow(row, &over, energy, over.outwards * term->of_T.flux[over.index], n);
    }
    row->conductance += term->conductance[row->cell];
    const mf_adjacency *columns = &row->jacobian->columns;
    for (mf_index k = columns->start[row->cell]; row->blocks && k < columns->start[row->cell + 1];
         k++) {
        double *block = row->blocks + (size_t)(k - columns->start[row->cell]) * n * n;
        mf_add_derivatives(row, block, energy, term->by_T[k],
                           temperature_of(term, state, columns->item[k]));
        if (term->kappa_varies)
            mf_add_derivatives(row, block, energy, term->by_kappa[k],
                               mf_conductivity(state, columns->item[k]));
    }
}

MF_SPECIALISED void mf_add_conduction(const mf_conduction *term, const mf_state *state,
                                      mf_balances *row)
{
    MF_CALL_SPECIALISED(add_to_row, state, term, row);
}
