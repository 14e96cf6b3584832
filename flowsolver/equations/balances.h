/* One cell's balances while they are assembled: its entries of the residual, and its row of the
 * Jacobian. Each term adds what leaves the cell, in mol/s or W. */
#ifndef MF_BALANCES_H
#define MF_BALANCES_H

#include <math.h>

#include "flowsolver/equations/pattern.h"
#include "flowsolver/state/state.h"

typedef struct {
    const mf_model *model;
    const mf_adjacency *stencil;
    const mf_matrix *jacobian;
    const mf_slots *slots;
    double *boundary_outflow; /* n_x for each boundary connection of the grid */

    mf_index cell;
    double *blocks, *diagonal;     /* the row's first and its own; NULL if no Jacobian is wanted */
    double *residual, *correction; /* n_x each */
    /* For the scale of the residual: */
    double throughput;  /* mol/s: half of all that crosses the cell's connections */
    double conductance; /* W/K, to its neighbours */
} mf_balances;

/* A connection as the cell sees it. */
typedef struct {
    mf_index index, first_item, end_item; /* the last two bound its stencil */
    int side;                             /* 0 if the cell is its first */
    double outwards;                      /* 1 or -1 */
    mf_index neighbour; /* the state's point beyond it; -1 on a boundary without a fixed state */
} mf_connection;

/* The state's point for a stencil's, or -1 for a boundary without a fixed state. */
MF_INLINE mf_index mf_state_point(const mf_model *model, mf_index stencil_point)
{
    mf_index n_cells = model->grid->n_cells;
    if (stencil_point < n_cells)
        return stencil_point;
    mf_index outside = model->boundaries[stencil_point - n_cells].boundary_state;
    return outside < 0 ? -1 : n_cells + outside;
}

/* The state's point on one side of a connection, or -1. */
MF_INLINE mf_index mf_point_beside(const mf_model *model, mf_index connection, int side)
{
    const mf_grid *grid = model->grid;
    if (side == 0 || connection < grid->n_interior)
        return grid->connection_cells[connection][side];
    return mf_state_point(model, grid->n_cells + connection - grid->n_interior);
}

MF_INLINE mf_index mf_count_connections(const mf_balances *row)
{
    return mf_row_length(&row->model->grid->cell_connections, row->cell);
}

MF_INLINE mf_connection mf_nth_connection(const mf_balances *row, mf_index k)
{
    const mf_grid *grid = row->model->grid;
    mf_index index = mf_row(&grid->cell_connections, row->cell)[k];
    int side = grid->connection_cells[index][0] != row->cell;
    return (mf_connection){index,
                           row->stencil->start[index],
                           row->stencil->start[index + 1],
                           side,
                           1 - 2 * side,
                           mf_point_beside(row->model, index, !side)};
}

/* The row's block for the cell at an item of the connection's stencil, of order n. */
MF_INLINE double *mf_block_of_item(const mf_balances *row, const mf_connection *over, mf_index item,
                                   int n)
{
    return row->blocks + (size_t)row->slots->of_item[item][over->side] * n * n;
}

/* That for the cell beyond an interior connection. */
MF_INLINE double *mf_block_across(const mf_balances *row, const mf_connection *over, int n)
{
    return row->blocks + (size_t)row->slots->across[over->index][over->side] * n * n;
}

/* Adds `factor` times the correction and the derivatives of `term`, which is in the variables of
 * the block's cell, to one balance. */
MF_INLINE void mf_add_derivatives(const mf_balances *row, double *block, int balance, double factor,
                                  mf_dual term)
{
    int n = mf_dual_variables(term);
    row->correction[balance] += factor * mf_dual_correction(term);
    for (int j = 0; j < n; j++)
        block[j * n + balance] += factor * mf_dual_derivative(term, j);
}

/* Adds the value of what leaves over a connection, to one of the n balances. */
MF_INLINE void mf_add_outflow(mf_balances *row, const mf_connection *over, int balance,
                              double outflow, int n)
{
    mf_index boundary = over->index - row->model->grid->n_interior;
    row->residual[balance] += outflow;
    if (balance < n - 1)
        row->throughput += fabs(outflow) / 2;
    if (boundary >= 0)
        row->boundary_outflow[(size_t)boundary * n + balance] += outflow;
}

#endif
