/* With Darcy's weights w_k, a phase's flux is that of its potential as seen from the face's cells
 * r,
 *
 *     F = mean over r of  sum_k w_k (p_k + e_k + (z_k - z_r) (W_k + W_r) / 2),
 *
 * where e is its pressure in excess of p, z the elevation and W = rho g. The trapezoid makes F
 * vanish at rest whenever the stencil reaches only the layers next to r, whatever the tensor, and
 * wherever rho is linear in z.
 *
 * An absent phase has no density, so W_k stands for s_k W_k + (1 - s_k) W_face, with W_face the
 * mean of the two sides weighted by saturation. Collecting the W_k leaves one lever a_k for each
 * point:
 *
 *     F = F_p + sum_k w_k e_k + sum_k a_k (s_k W_k + (1 - s_k) W_face). */
#include "flowsolver/equations/phase_fluxes.h"

#include "protocol/base/memory.h"

/* The state's point for a stencil's, or -1 for a boundary face whose pressure is not fixed. */
static mf_index state_point(const mf_model *model, mf_index point)
{
    mf_index n_cells = model->grid->n_cells;
    if (point < n_cells)
        return point;
    mf_index stream = model->boundaries[point - n_cells].boundary_state;
    return stream < 0 ? -1 : n_cells + stream;
}

static double elevation_of(const mf_grid *grid, mf_index point)
{
    mf_index face = grid->n_interior + point - grid->n_cells;
    return mf_elevation(grid, point < grid->n_cells ? grid->centroid[point]
                                                    : grid->connection_centre[face]);
}

static void find_levers(double *lever, const mf_face_fluxes *fluxes, const mf_model *model,
                        mf_index face)
{
    const mf_grid *grid = model->grid;
    const mf_adjacency *stencil = fluxes->stencil;
    const mf_index *cells = grid->connection_cells[face];
    int n_sides = cells[1] < 0 ? 1 : 2;
    for (int side = 0; side < n_sides; side++) {
        mf_index own = stencil->start[face] + mf_place_of(cells[side], mf_row(stencil, face),
                                                          mf_row_length(stencil, face));
        for (mf_index k = stencil->start[face]; k < stencil->start[face + 1]; k++) {
            if (state_point(model, stencil->item[k]) < 0)
                continue;
            double rise = elevation_of(grid, stencil->item[k]) - elevation_of(grid, cells[side]);
            double share = fluxes->darcy.weight[k] * rise / (2 * n_sides);
            lever[k] += share;
            lever[own] += share;
        }
    }
}

void mf_phase_fluxes_init(mf_phase_fluxes *phases, const mf_face_fluxes *fluxes,
                          const mf_model *model, const mf_state *state)
{
    mf_index n_faces = model->grid->n_connections;
    *phases = (mf_phase_fluxes){0};
    if (state->heavy || state->capillary)
        phases->of_face = mf_alloc((size_t)n_faces * state->n_phases, sizeof *phases->of_face);
    if (!state->heavy)
        return;
    phases->lever = mf_alloc((size_t)fluxes->stencil->start[n_faces], sizeof *phases->lever);
#pragma omp parallel for
    for (mf_index face = 0; face < n_faces; face++)
        find_levers(phases->lever, fluxes, model, face);
}

void mf_phase_fluxes_free(mf_phase_fluxes *phases)
{
    free(phases->lever);
    free(phases->of_face);
}

static void add_capillarity(mf_phase_flux *over, const mf_face_fluxes *fluxes,
                            const mf_model *model, const mf_state *state, mf_index face, int phase)
{
    const mf_adjacency *stencil = fluxes->stencil;
    double level =
        mf_excess_pressure(state, model->grid->connection_cells[face][0], phase)[MF_AT_VALUE];
    for (mf_index k = stencil->start[face]; k < stencil->start[face + 1]; k++) {
        mf_index point = state_point(model, stencil->item[k]);
        if (point >= 0)
            over->flux += fluxes->darcy.weight[k] *
                          (mf_excess_pressure(state, point, phase)[MF_AT_VALUE] - level);
    }
}

static void add_gravity(mf_phase_flux *over, const double *lever, const mf_adjacency *stencil,
                        const mf_model *model, const mf_state *state, mf_index face,
                        const mf_index sides[2], int phase)
{
    double presence = 0, load = 0, lever_of_absence = 0;
    for (int side = 0; side < 2; side++) {
        presence += mf_saturation(state, sides[side], phase)[MF_AT_VALUE];
        load += mf_load(state, sides[side], phase)[MF_AT_VALUE];
    }
    if (!(presence > 0))
        return;
    for (mf_index k = stencil->start[face]; k < stencil->start[face + 1]; k++) {
        if (lever[k] == 0)
            continue;
        mf_index point = state_point(model, stencil->item[k]);
        over->flux += lever[k] * mf_load(state, point, phase)[MF_AT_VALUE];
        lever_of_absence += lever[k] * (1 - mf_saturation(state, point, phase)[MF_AT_VALUE]);
    }
    over->specific_weight = load / presence;
    over->flux += lever_of_absence * over->specific_weight;
    over->face_lever = lever_of_absence / presence;
}

void mf_phase_fluxes_update(mf_phase_fluxes *phases, const mf_face_fluxes *fluxes,
                            const mf_model *model, const mf_state *state)
{
    const mf_grid *grid = model->grid;
    if (!phases->of_face)
        return;
#pragma omp parallel for
    for (mf_index face = 0; face < grid->n_connections; face++) {
        mf_index sides[2] = {grid->connection_cells[face][0], grid->connection_cells[face][1]};
        if (face >= grid->n_interior)
            sides[1] = state_point(model, grid->n_cells + face - grid->n_interior);
        for (int phase = 0; sides[1] >= 0 && phase < state->n_phases; phase++) {
            mf_phase_flux *over = &phases->of_face[(size_t)face * state->n_phases + phase];
            *over = (mf_phase_flux){.flux = fluxes->darcy.flux[face]};
            if (state->capillary)
                add_capillarity(over, fluxes, model, state, face, phase);
            if (state->heavy)
                add_gravity(over, phases->lever, fluxes->stencil, model, state, face, sides, phase);
        }
    }
}
