/* flux = sum_k w_k (u_k - u_ref) over a face's stencil, with u_ref from the face's first cell, so
 * that rounding goes with the differences of p and T and not with their size.
 *
 * A face with a fixed inflow q enters Darcy's stencils with the flux -q / lambda of its cell. */
#include "flowsolver/equations/diffusion.h"

#include <math.h>

#include "protocol/base/memory.h"
#include "protocol/flash/batch.h"

static size_t count_boundary_faces(const mf_grid *grid)
{
    return (size_t)(grid->n_connections - grid->n_interior);
}

static void allocate(mf_gradient_flux *gradient, const mf_grid *grid, size_t n_items)
{
    size_t n_points = (size_t)grid->n_cells + count_boundary_faces(grid);
    gradient->weight = mf_alloc(n_items, sizeof(double));
    gradient->fixed = mf_alloc(count_boundary_faces(grid), sizeof(bool));
    gradient->u = mf_alloc(n_points, sizeof(double));
    gradient->flux = mf_alloc((size_t)grid->n_connections, sizeof(double));
}

static void release(mf_gradient_flux *gradient)
{
    free(gradient->weight);
    free(gradient->fixed);
    free(gradient->u);
    free(gradient->flux);
}

bool mf_face_fluxes_init(mf_face_fluxes *fluxes, const mf_model *model, const mf_state *state,
                         mf_error *error)
{
    const mf_grid *grid = model->grid;
    *fluxes = (mf_face_fluxes){.discretisation = mf_discretisation_new(grid, model->scheme)};
    fluxes->stencil = mf_stencil(fluxes->discretisation);
    size_t n_items = (size_t)fluxes->stencil->start[grid->n_connections];
    allocate(&fluxes->darcy, grid, n_items);
    allocate(&fluxes->fourier, grid, n_items);
    fluxes->boundary_drive = mf_alloc(count_boundary_faces(grid) * state->width, sizeof(double));
    fluxes->T = mf_alloc((size_t)grid->n_cells * state->width, sizeof(double));
    fluxes->kappa = mf_alloc((size_t)grid->n_cells, sizeof(double));
    fluxes->kappa[0] = NAN; /* so that the first update finds Fourier's weights */

    for (size_t b = 0; b < count_boundary_faces(grid); b++) {
        const mf_boundary *boundary = &model->boundaries[b];
        fluxes->darcy.fixed[b] = boundary->boundary_state >= 0;
        if (boundary->boundary_state >= 0)
            fluxes->darcy.u[grid->n_cells + b] =
                model->boundary_states[boundary->boundary_state].state.p;
        fluxes->fourier.fixed[b] = boundary->temperature > 0;
        fluxes->fourier.u[grid->n_cells + b] =
            boundary->temperature > 0 ? boundary->temperature : -boundary->heat_inflow;
    }
    mf_flux_coefficient darcy = {.K = model->rock.permeability, .fixed = fluxes->darcy.fixed};
    return mf_transmissibilities(fluxes->discretisation, &darcy, NULL, fluxes->darcy.weight, NULL,
                                 error);
}

void mf_face_fluxes_free(mf_face_fluxes *fluxes)
{
    mf_discretisation_free(fluxes->discretisation);
    release(&fluxes->darcy);
    release(&fluxes->fourier);
    free(fluxes->T);
    free(fluxes->kappa);
    free(fluxes->by_kappa);
    free(fluxes->boundary_drive);
}

static void drive_fixed_inflows(mf_face_fluxes *fluxes, const mf_model *model,
                                const mf_state *state)
{
    const mf_grid *grid = model->grid;
    for (size_t b = 0; b < count_boundary_faces(grid); b++) {
        if (model->boundaries[b].inflow == 0)
            continue;
        double *drive = fluxes->boundary_drive + b * state->width;
        mf_drive_for_rate(state, grid->connection_cells[grid->n_interior + b][0],
                          -model->boundaries[b].inflow,
                          model->boundaries[b].by_mass ? model->fluid->molar_mass : NULL, drive);
        fluxes->darcy.u[grid->n_cells + b] = drive[MF_AT_VALUE];
    }
}

/* Returns whether Fourier's weights are out of date. */
static bool copy_cell_values(mf_face_fluxes *fluxes, const mf_state *state)
{
    bool changed = false, varies = false;
#pragma omp parallel for reduction(| : changed, varies)
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        const double *T = mf_term(state, cell, MF_TERM_T);
        const double *kappa = mf_term(state, cell, MF_TERM_KAPPA);
        fluxes->darcy.u[cell] = mf_X(state, cell)[MF_X_P];
        fluxes->fourier.u[cell] = T[MF_AT_VALUE];
        for (int d = 0; d < state->width; d++)
            fluxes->T[(size_t)cell * state->width + d] = T[d];
        changed |= fluxes->kappa[cell] != kappa[MF_AT_VALUE];
        fluxes->kappa[cell] = kappa[MF_AT_VALUE];
        for (int d = MF_AT_CORRECTION; d < state->width; d++)
            varies |= kappa[d] != 0;
    }
    /* Weights found with slopes may round differently, and a resumed run would not have them. */
    changed |= fluxes->kappa_varies;
    fluxes->kappa_varies = varies;
    return changed || varies;
}

static void sum_stencil(mf_face_fluxes *fluxes, const mf_grid *grid, mf_index face)
{
    const mf_gradient_flux *darcy = &fluxes->darcy, *fourier = &fluxes->fourier;
    const mf_index *points = fluxes->stencil->item, first = grid->connection_cells[face][0];
    mf_index k = fluxes->stencil->start[face], end = fluxes->stencil->start[face + 1];
    double p = darcy->u[first], T = fourier->u[first], flow = 0, heat = 0;
    for (; k < end && points[k] < grid->n_cells; k++) {
        flow += darcy->weight[k] * (darcy->u[points[k]] - p);
        heat += fourier->weight[k] * (fourier->u[points[k]] - T);
    }
    for (; k < end; k++) {
        mf_index b = points[k] - grid->n_cells;
        flow += darcy->weight[k] * (darcy->u[points[k]] - (darcy->fixed[b] ? p : 0));
        heat += fourier->weight[k] * (fourier->u[points[k]] - (fourier->fixed[b] ? T : 0));
    }
    darcy->flux[face] = flow;
    fourier->flux[face] = heat;
}

bool mf_face_fluxes_update(mf_face_fluxes *fluxes, const mf_model *model, const mf_state *state,
                           mf_error *error)
{
    drive_fixed_inflows(fluxes, model, state);
    fluxes->reweighed = copy_cell_values(fluxes, state);
    if (fluxes->reweighed) {
        mf_flux_coefficient fourier = {.c = fluxes->kappa, .fixed = fluxes->fourier.fixed};
        bool varies = fluxes->kappa_varies;
        if (varies && !fluxes->by_kappa)
            fluxes->by_kappa = mf_alloc((size_t)fluxes->stencil->start[model->grid->n_connections],
                                        sizeof(double));
        if (!mf_transmissibilities(fluxes->discretisation, &fourier,
                                   varies ? fluxes->fourier.u : NULL, fluxes->fourier.weight,
                                   varies ? fluxes->by_kappa : NULL, error)) {
            fluxes->kappa[0] = NAN;
            return false;
        }
    }
#pragma omp parallel for
    for (mf_index face = 0; face < model->grid->n_connections; face++)
        sum_stencil(fluxes, model->grid, face);
    return true;
}
