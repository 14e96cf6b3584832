/* Advection by Darcy's law, with phase-potential upwinding. Over each connection,
 *
 *     outflow = sum over phases of F_phase * (component mobility of the upwind point),
 *
 * where F is the flux of potentials.c, and each phase looks upwind along its own F. */
#include "flowsolver/equations/darcy.h"

#include "flowsolver/state/specialise.h"

/* One connection's flow while it is summed over the phases. */
typedef struct {
    const mf_potentials *potentials;
    const mf_state *state, *whole; /* the latter without constant sizes, for other files */
    mf_balances *row;
    mf_connection over;
    double *outflow, *mobility; /* for each balance; the latter is that of the upwind points */
} flow;

/* Adds the derivatives of mobility[i] * flux to each balance i, at fixed mobilities. */
static void add_flux_derivatives(const flow *at, mf_index item, const double *mobility,
                                 double factor, mf_dual flux)
{
    int n = at->state->n_x;
    double *block = mf_block_of_item(at->row, &at->over, item, n);
    for (int i = 0; i < n; i++)
        mf_add_derivatives(at->row, block, i, factor * mobility[i], flux);
}

/* Those through the phase's capillary pressure and its weight. */
static void add_potential_derivatives(const flow *at, const mf_phase_flux *own, int phase,
                                      const double *mobility)
{
    const mf_connection *over = &at->over;
    MF_DUAL(flux, at->state->width);
    for (mf_index k = over->first_item; k < over->end_item; k++) {
        mf_index cell = at->row->stencil->item[k];
        if (cell >= at->state->n_cells)
            break;
        bool is_beside = cell == at->row->cell || cell == over->neighbour;
        if (mf_phase_flux_derivatives(flux, at->potentials, at->state, own, phase, k, cell,
                                      is_beside))
            add_flux_derivatives(at, k, mobility, over->outwards, flux);
        if (is_beside && own->is_corrected) {
            mf_two_sides sides = mf_sides_of(at->potentials, at->row->model, over->index);
            mf_one_fluid_correction(flux, at->whole, &sides, phase, cell != sides.point[0]);
            add_flux_derivatives(at, k, mobility, over->outwards, flux);
        }
    }
}

/* Those through p, which all phases share. */
static void add_pressure_derivatives(const flow *at)
{
    const mf_connection *over = &at->over;
    const int n = at->state->n_x;
    for (mf_index k = over->first_item; k < over->end_item; k++) {
        double T = over->outwards * at->potentials->of_p.transmissibility[k];
        mf_index boundary = at->row->stencil->item[k] - at->state->n_cells;
        if (boundary >= 0) {
            mf_dual fixed = {at->potentials->boundary_flux, at->state->width};
            add_flux_derivatives(at, k, at->mobility, T, mf_dual_nth(fixed, (size_t)boundary));
            continue;
        }
        double *by_p = mf_block_of_item(at->row, over, k, n) + (size_t)MF_X_P * n;
        for (int i = 0; i < n; i++)
            by_p[i] += T * at->mobility[i];
    }
}

static void advect_phase(const flow *at, int phase)
{
    const mf_state *state = at->state;
    const mf_connection *over = &at->over;
    const mf_balances *row = at->row;
    const mf_phase_flux *own = at->potentials->of_phase;
    if (own)
        own += (size_t)over->index * state->n_phases + phase;
    double flux = own ? own->flux : at->potentials->of_p.flux[over->index];
    /* Both cells must choose alike, also where nothing flows. */
    bool leaves = (flux >= 0) == (over->side == 0);
    mf_index upwind = leaves ? row->cell : over->neighbour;
    double F = over->outwards * flux, mobility[MF_MAX_X];
    bool is_mobile = false;
    for (int i = 0; i < state->n_x; i++) {
        mobility[i] = mf_dual_value(mf_component_mobility(state, upwind, phase, i));
        at->mobility[i] += mobility[i];
        is_mobile |= mobility[i] != 0;
        at->outflow[i] += F * mobility[i];
    }
    if (!row->blocks)
        return;
    if (own && is_mobile)
        add_potential_derivatives(at, own, phase, mobility);
    if (upwind >= state->n_cells)
        return;
    double *block = leaves ? row->diagonal : mf_block_across(row, over, state->n_x);
    for (int i = 0; i < state->n_x; i++)
        mf_add_derivatives(row, block, i, F, mf_component_mobility(state, upwind, phase, i));
}

static void add_to_row(const mf_state *state, const mf_state *whole,
                       const mf_potentials *potentials, mf_balances *row)
{
    double outflow[MF_MAX_X], mobility[MF_MAX_X];
    for (mf_index k = 0; k < mf_count_connections(row); k++) {
        flow at = {potentials, state, whole, row, mf_nth_connection(row, k), outflow, mobility};
        if (at.over.neighbour < 0)
            continue;
        for (int i = 0; i < state->n_x; i++)
            outflow[i] = mobility[i] = 0;
        for (int phase = 0; phase < state->n_phases; phase++)
            advect_phase(&at, phase);
        if (row->blocks)
            add_pressure_derivatives(&at);
        for (int i = 0; i < state->n_x; i++)
            mf_add_outflow(row, &at.over, i, outflow[i], state->n_x);
    }
}

MF_SPECIALISED void mf_add_darcy_flow(const mf_potentials *potentials, const mf_state *state,
                                      mf_balances *row)
{
    MF_CALL_SPECIALISED(add_to_row, state, state, potentials, row);
}
