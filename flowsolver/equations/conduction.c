#include "flowsolver/equations/conduction.h"

#include <math.h>
#include <string.h>

#include "protocol/base/memory.h"

void mf_conduction_init(mf_conduction *conduction, const mf_matrix *matrix)
{
    size_t n_blocks = (size_t)matrix->columns.start[matrix->n_rows];
    *conduction = (mf_conduction){.by_T = mf_alloc(n_blocks, sizeof(double)),
                                  .conductance = mf_alloc((size_t)matrix->n_rows, sizeof(double))};
}

void mf_conduction_free(mf_conduction *conduction)
{
    free(conduction->by_T);
    free(conduction->by_kappa);
    free(conduction->conductance);
}

/* Adds up a cell's faces' `weight` in `sums`, by slot. Returns the size of its own weights. */
static double sum_faces(double *sums, const double *weight, const mf_adjacency *stencil,
                        const mf_grid *grid, const mf_slots *slots, mf_index cell)
{
    double own = 0;
    for (mf_index f = grid->cell_connections.start[cell];
         f < grid->cell_connections.start[cell + 1]; f++) {
        mf_index face = grid->cell_connections.item[f], end = stencil->start[face + 1];
        int side = grid->connection_cells[face][0] != cell;
        double outwards = side ? -1 : 1;
        for (mf_index k = stencil->start[face]; k < end && stencil->item[k] < grid->n_cells; k++) {
            sums[slots->of_item[k][side]] += outwards * weight[k];
            own += stencil->item[k] == cell ? fabs(weight[k]) : 0;
        }
    }
    return own;
}

void mf_conduction_update(mf_conduction *conduction, const mf_face_fluxes *fluxes,
                          const mf_grid *grid, const mf_matrix *matrix, const mf_slots *slots)
{
    if (!fluxes->reweighed)
        return;
    if (fluxes->kappa_varies && !conduction->by_kappa)
        conduction->by_kappa =
            mf_alloc((size_t)matrix->columns.start[matrix->n_rows], sizeof(double));
#pragma omp parallel for
    for (mf_index cell = 0; cell < matrix->n_rows; cell++) {
        size_t bytes = mf_row_length(&matrix->columns, cell) * sizeof(double);
        double *by_T = conduction->by_T + matrix->columns.start[cell];
        memset(by_T, 0, bytes);
        conduction->conductance[cell] =
            sum_faces(by_T, fluxes->fourier.weight, fluxes->stencil, grid, slots, cell);
        if (!fluxes->kappa_varies)
            continue;
        double *by_kappa = conduction->by_kappa + matrix->columns.start[cell];
        memset(by_kappa, 0, bytes);
        sum_faces(by_kappa, fluxes->by_kappa, fluxes->stencil, grid, slots, cell);
    }
}
