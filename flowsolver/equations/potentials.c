/* With the transmissibilities T_k, a phase's flux is that of its potential as seen from the
 * connection's cells r,
 *
 *     F = mean over r of  sum_k T_k (p_k + e_k + (z_k - z_r) (W_k + W_r) / 2),
 *
 * where e is its pressure less p, z the elevation and W = rho g. The trapezoid rule makes F vanish
 * at rest whenever the stencil reaches only the layers next to r, whatever the tensor, and wherever
 * rho is linear in z.
 *
 * An absent phase has no density, so W_k stands for s_k W_k + (1 - s_k) W_mean, with W_mean the
 * mean of the two sides weighted by saturation. Collecting the W_k leaves one gravity coefficient
 * a_k for each point:
 *
 *     F = F_p + sum_k T_k e_k + sum_k a_k (s_k W_k + (1 - s_k) W_mean).
 *
 * A boundary with a fixed inflow q is a Neumann condition, with the flux -q / lambda of its cell.
 */
#include "flowsolver/equations/potentials.h"

#include "flowsolver/state/mobility.h"
#include "protocol/base/memory.h"

static double elevation_of(const mf_grid *grid, mf_index point)
{
    mf_index connection = grid->n_interior + point - grid->n_cells;
    return mf_elevation(grid, point < grid->n_cells ? grid->centroid[point]
                                                    : grid->connection_centre[connection]);
}

static void find_gravity_coefficients(mf_potentials *potentials, const mf_adjacency *stencil,
                                      const mf_model *model, mf_index connection)
{
    const mf_grid *grid = model->grid;
    const mf_index *cells = grid->connection_cells[connection], first = stencil->start[connection];
    int n_sides = cells[1] < 0 ? 1 : 2;
    for (int side = 0; side < n_sides; side++) {
        mf_index own = first + mf_place_of(cells[side], mf_row(stencil, connection),
                                           mf_row_length(stencil, connection));
        for (mf_index k = first; k < stencil->start[connection + 1]; k++) {
            if (mf_state_point(model, stencil->item[k]) < 0)
                continue;
            double rise = elevation_of(grid, stencil->item[k]) - elevation_of(grid, cells[side]);
            double share = potentials->of_p.transmissibility[k] * rise / (2 * n_sides);
            potentials->gravity_coefficient[k] += share;
            potentials->gravity_coefficient[own] += share;
        }
    }
}

static void fix_boundary_pressures(mf_gradient_flux *of_p, const mf_model *model)
{
    for (mf_index b = 0; b < mf_count_boundary_connections(model->grid); b++) {
        mf_index outside = model->boundaries[b].boundary_state;
        of_p->dirichlet[b] = outside >= 0;
        if (outside >= 0)
            of_p->u[model->grid->n_cells + b] = model->boundary_states[outside].state.p;
    }
}

bool mf_potentials_init(mf_potentials *potentials, mf_discretisation *discretisation,
                        const mf_model *model, const mf_state *state, mf_error *error)
{
    const mf_grid *grid = model->grid;
    const mf_adjacency *stencil = mf_stencil(discretisation);
    *potentials = (mf_potentials){
        .boundary_flux =
            mf_alloc((size_t)mf_count_boundary_connections(grid) * state->width, sizeof(double))};
    mf_gradient_flux_init(&potentials->of_p, grid, discretisation);
    fix_boundary_pressures(&potentials->of_p, model);
    if (!mf_gradient_flux_set_coefficient(&potentials->of_p, model->rock.permeability, NULL, false,
                                          error))
        return false;
    if (state->gravity || state->capillary)
        potentials->of_phase =
            mf_alloc((size_t)grid->n_connections * state->n_phases, sizeof(mf_phase_flux));
    if (!state->gravity)
        return true;
    potentials->gravity_coefficient =
        mf_alloc((size_t)stencil->start[grid->n_connections], sizeof(double));
#pragma omp parallel for
    for (mf_index connection = 0; connection < grid->n_connections; connection++)
        find_gravity_coefficients(potentials, stencil, model, connection);
    return true;
}

void mf_potentials_free(mf_potentials *potentials)
{
    mf_gradient_flux_free(&potentials->of_p);
    free(potentials->boundary_flux);
    free(potentials->gravity_coefficient);
    free(potentials->of_phase);
}

static void set_fixed_inflows(mf_potentials *potentials, const mf_model *model,
                              const mf_state *state)
{
    const mf_grid *grid = model->grid;
    for (mf_index b = 0; b < mf_count_boundary_connections(grid); b++) {
        const mf_boundary *boundary = &model->boundaries[b];
        if (boundary->inflow == 0)
            continue;
        mf_dual flux = mf_dual_nth((mf_dual){potentials->boundary_flux, state->width}, (size_t)b);
        mf_flux_for_rate(flux, state, mf_boundary_cell(grid, b), -boundary->inflow,
                         boundary->by_mass ? model->fluid->molar_mass : NULL);
        potentials->of_p.u[grid->n_cells + b] = mf_dual_value(flux);
    }
}

mf_two_sides mf_sides_of(const mf_potentials *potentials, const mf_model *model,
                         mf_index connection)
{
    const mf_adjacency *stencil = mf_stencil(potentials->of_p.discretisation);
    mf_two_sides sides = {
        .point = {mf_point_beside(model, connection, 0), mf_point_beside(model, connection, 1)}};
    for (mf_index k = stencil->start[connection]; k < stencil->start[connection + 1]; k++)
        for (int side = 0; side < 2; side++)
            if (mf_state_point(model, stencil->item[k]) == sides.point[side])
                sides.coefficient[side] += potentials->gravity_coefficient[k];
    return sides;
}

/* One connection's stencil, and the points on its two sides. */
typedef struct {
    const mf_potentials *potentials;
    const mf_model *model;
    const mf_state *state;
    const mf_index *points;
    mf_index connection, first_item, end_item, sides[2];
} site;

static double capillary_flux(const site *at, int phase)
{
    double first = mf_dual_value(mf_relative_pressure(at->state, at->sides[0], phase)), flux = 0;
    for (mf_index k = at->first_item; k < at->end_item; k++) {
        mf_index point = mf_state_point(at->model, at->points[k]);
        if (point >= 0)
            flux += at->potentials->of_p.transmissibility[k] *
                    (mf_dual_value(mf_relative_pressure(at->state, point, phase)) - first);
    }
    return flux;
}

static void add_gravity(mf_phase_flux *over, const site *at, int phase)
{
    const mf_state *state = at->state;
    const double *coefficient = at->potentials->gravity_coefficient;
    double saturations = 0, weights = 0, of_mean = 0;
    for (int side = 0; side < 2; side++) {
        saturations += mf_dual_value(mf_presence(state, at->sides[side], phase));
        weights += mf_dual_value(mf_specific_weight(state, at->sides[side], phase));
    }
    if (!(saturations > 0))
        return;
    for (mf_index k = at->first_item; k < at->end_item; k++) {
        if (coefficient[k] == 0)
            continue;
        mf_index point = mf_state_point(at->model, at->points[k]);
        over->flux += coefficient[k] * mf_dual_value(mf_specific_weight(state, point, phase));
        of_mean += coefficient[k] * (1 - mf_dual_value(mf_presence(state, point, phase)));
    }
    over->specific_weight = weights / saturations;
    over->flux += of_mean * over->specific_weight;
    over->by_side_weight = of_mean / saturations;
    over->is_corrected = of_mean != 0 && mf_may_be_one_fluid(state, at->sides, phase);
    if (!over->is_corrected)
        return;
    MF_DUAL(correction, state->width);
    mf_two_sides sides = mf_sides_of(at->potentials, at->model, at->connection);
    over->flux += mf_dual_value(mf_one_fluid_correction(correction, state, &sides, phase, 0));
}

static void find_phase_fluxes(const mf_potentials *potentials, const mf_adjacency *stencil,
                              const mf_model *model, const mf_state *state, mf_index connection)
{
    site at = {potentials,
               model,
               state,
               stencil->item,
               connection,
               stencil->start[connection],
               stencil->start[connection + 1],
               {mf_point_beside(model, connection, 0), mf_point_beside(model, connection, 1)}};
    for (int phase = 0; at.sides[1] >= 0 && phase < state->n_phases; phase++) {
        mf_phase_flux *over = &potentials->of_phase[(size_t)connection * state->n_phases + phase];
        *over = (mf_phase_flux){.flux = potentials->of_p.flux[connection]};
        if (state->capillary)
            over->flux += capillary_flux(&at, phase);
        if (state->gravity)
            add_gravity(over, &at, phase);
    }
}

void mf_potentials_update(mf_potentials *potentials, const mf_model *model, const mf_state *state)
{
    set_fixed_inflows(potentials, model, state);
#pragma omp parallel for
    for (mf_index cell = 0; cell < state->n_cells; cell++)
        potentials->of_p.u[cell] = mf_X(state, cell)[MF_X_P];
    mf_gradient_flux_update(&potentials->of_p);
    if (!potentials->of_phase)
        return;
    const mf_adjacency *stencil = mf_stencil(potentials->of_p.discretisation);
#pragma omp parallel for
    for (mf_index connection = 0; connection < model->grid->n_connections; connection++)
        find_phase_fluxes(potentials, stencil, model, state, connection);
}
