/* Fick's law in each phase. With G(u) = -phi tau s rho grad u, for the tortuosity tau,
 *
 *     component i:   J_i = D_i G(x_i) - x_i sum_j D_j G(x_j)
 *     energy:        D_h G(h),    D_h = sum_j D_j (1 - x_j) / (nC - 1).
 *
 * The sum is the correction of Hirschfelder and Curtiss: diffusion moves no moles in all, and it is
 * 0 for equal D_i. At uniform p and T, the energy flux is sum_i h_i J_i with the partial molar
 * enthalpies h_i, exactly so for equal D_i and for two components. A gradient of T adds to the
 * conductivity phi tau s rho D c_p, which is some 0.1 % of a rock's own.
 *
 * The transmissibilities are harmonic means, so nothing diffuses in a phase that one side lacks. */
#include "flowsolver/equations/diffusion.h"

#include "flowsolver/state/specialise.h"
#include "protocol/base/memory.h"

void mf_diffusion_init(mf_diffusion *term, mf_discretisation *discretisation, const mf_model *model,
                       const mf_state *state)
{
    *term = (mf_diffusion){.n_x = state->n_x};
    if (model->diffusivity.any)
        term->coefficient = mf_alloc((size_t)state->n_cells, sizeof(double));
    for (int phase = 0; phase < state->n_phases; phase++) {
        if (!model->diffusivity.in_phase[phase])
            continue;
        term->of_content[phase] = mf_alloc((size_t)state->n_x, sizeof(mf_gradient_flux));
        for (int i = 0; i < state->n_x; i++)
            mf_gradient_flux_init(&term->of_content[phase][i], model->grid, discretisation);
    }
}

void mf_diffusion_free(mf_diffusion *term)
{
    for (int phase = 0; phase < MF_MAX_PHASES; phase++) {
        for (int i = 0; term->of_content[phase] && i < term->n_x; i++)
            mf_gradient_flux_free(&term->of_content[phase][i]);
        free(term->of_content[phase]);
    }
    free(term->coefficient);
}

static bool has_phase(const mf_state *state, mf_index point, int phase)
{
    return mf_dual_value(mf_phase_moles(state, point, phase)) > 0;
}

/* phi tau s rho, mol/m3 */
static mf_dual coefficient_of(mf_dual c, const mf_rock *rock, const mf_state *state, mf_index cell,
                              int phase)
{
    if (!has_phase(state, cell, phase))
        return mf_dual_constant(c, 0);

    return mf_dual_scale(c, rock->porosity[cell] * rock->tortuosity[cell],
                         mf_phase_moles(state, cell, phase));
}

/* A boundary is closed unless it has a fixed state with the phase in it. */
static void copy_contents(mf_gradient_flux *gradient, const mf_model *model, const mf_state *state,
                          int phase, int balance)
{
    for (mf_index k = 0; k < state->n_cells + mf_count_boundary_connections(model->grid); k++) {
        mf_index point = mf_state_point(model, k);
        bool is_open = k < state->n_cells || (point >= 0 && has_phase(state, point, phase));
        gradient->u[k] =
            is_open ? mf_dual_value(mf_phase_content(state, point, phase, balance)) : 0;
        if (k >= state->n_cells)
            gradient->dirichlet[k - state->n_cells] = is_open;
    }
}

bool mf_diffusion_update(mf_diffusion *term, const mf_model *model, const mf_state *state,
                         mf_error *error)
{
    MF_DUAL(c, state->width);
    for (int phase = 0; phase < state->n_phases; phase++) {
        if (!term->of_content[phase])
            continue;
        for (mf_index cell = 0; cell < state->n_cells; cell++)
            term->coefficient[cell] =
                mf_dual_value(coefficient_of(c, &model->rock, state, cell, phase));
        for (int i = 0; i < state->n_x; i++) {
            mf_gradient_flux *gradient = &term->of_content[phase][i];
            copy_contents(gradient, model, state, phase, i);
            if (!mf_gradient_flux_set_coefficient(gradient, NULL, term->coefficient, true, error))
                return false;
            mf_gradient_flux_update(gradient);
        }
    }
    return true;
}

/* Turns the n_x duals G from `flux` on into the fluxes of the balances. `x` is the first of the
 * phase's mole fractions on the connection. */
static void apply_ficks_law(mf_dual flux, mf_dual x, const double *D, int n_components)
{
    MF_DUAL(net, flux.width);
    MF_DUAL(D_h, flux.width);
    for (int i = 0; i < n_components; i++) {
        mf_dual J = mf_dual_nth(flux, (size_t)i);
        double share = D[i] / (n_components - 1);
        mf_dual_add(net, 1, mf_dual_scale(J, D[i], J));
        mf_dual_add(mf_dual_add_constant(D_h, share), -share, mf_dual_nth(x, (size_t)i));
    }
    for (int i = 0; i < n_components; i++)
        mf_dual_add_product(mf_dual_nth(flux, (size_t)i), -1, mf_dual_nth(x, (size_t)i), net);
    mf_dual energy = mf_dual_nth(flux, (size_t)n_components);
    mf_dual_multiply(energy, energy, D_h);
}

/* Writes a phase's n_x fluxes over a connection from `flux` on, in the variables of the cell at one
 * `item` of its stencil. */
static void find_fluxes(mf_dual flux, const mf_gradient_flux *gradients, const mf_state *state,
                        const mf_balances *row, const mf_connection *over, int phase, mf_index item)
{
    double room[MF_MAX_X * (MF_AT_DERIVATIVE + MF_MAX_X)];
    mf_dual mean = {room, state->width};
    mf_index cell = row->stencil->item[item];
    double share = cell == row->cell || cell == over->neighbour ? 0.5 : 0;
    MF_DUAL(c, state->width);
    coefficient_of(c, &row->model->rock, state, cell, phase);
    for (int i = 0; i < state->n_x; i++) {
        const mf_gradient_flux *gradient = &gradients[i];
        mf_dual G = mf_dual_nth(flux, (size_t)i), u = mf_phase_content(state, cell, phase, i);
        mf_dual_scale(G, gradient->transmissibility[item], u);
        mf_dual_set_value(mf_dual_add(G, gradient->by_c[item], c), gradient->flux[over->index]);
        double sum = mf_dual_value(mf_phase_content(state, row->cell, phase, i)) +
                     mf_dual_value(mf_phase_content(state, over->neighbour, phase, i));
        mf_dual_chain(mf_dual_nth(mean, (size_t)i), sum / 2, share, u);
    }
    apply_ficks_law(flux, mean, row->model->diffusivity.of[phase], state->n_x - 1);
}

static void add_phase(const mf_gradient_flux *gradients, const mf_state *state, mf_balances *row,
                      const mf_connection *over, int phase)
{
    double room[MF_MAX_X * (MF_AT_DERIVATIVE + MF_MAX_X)];
    mf_dual flux = {room, state->width};
    const int n = state->n_x;
    for (mf_index k = over->first_item;
         k < over->end_item && row->stencil->item[k] < state->n_cells; k++) {
        find_fluxes(flux, gradients, state, row, over, phase, k);
        for (int i = 0; k == over->first_item && i < n; i++)
            mf_add_outflow(row, over, i,
                           over->outwards * mf_dual_value(mf_dual_nth(flux, (size_t)i)), n);
        if (!row->blocks)
            return;
        for (int i = 0; i < n; i++)
            mf_add_derivatives(row, mf_block_of_item(row, over, k, n), i, over->outwards,
                               mf_dual_nth(flux, (size_t)i));
    }
}

static void add_to_row(const mf_state *state, const mf_diffusion *term, mf_balances *row)
{
    for (mf_index k = 0; k < mf_count_connections(row); k++) {
        mf_connection over = mf_nth_connection(row, k);
        for (int phase = 0; over.neighbour >= 0 && phase < state->n_phases; phase++)
            if (term->of_content[phase] && has_phase(state, row->cell, phase) &&
                has_phase(state, over.neighbour, phase))
                add_phase(term->of_content[phase], state, row, &over, phase);
    }
}

MF_SPECIALISED void mf_add_diffusion(const mf_diffusion *term, const mf_state *state,
                                     mf_balances *row)
{
    MF_CALL_SPECIALISED(add_to_row, state, term, row);
}
