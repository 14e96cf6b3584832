/* component i:   V phi rho z_i
 * energy:        V (phi (rho h - p) + (1 - phi_0) rho_rock c_rock T)
 *
 * with the porosity phi = phi_0 exp(c (p - p_ref)). Lipovac and others, with compressible pores. */
#include "flowsolver/equations/accumulation.h"

#include "flowsolver/state/specialise.h"
#include "protocol/base/memory.h"

void mf_accumulation_init(mf_accumulation *term, const mf_model *model, const mf_state *state)
{
    size_t length = (size_t)model->grid->n_owned * state->n_x;
    *term = (mf_accumulation){mf_alloc(length, sizeof(double)), mf_alloc(length, sizeof(double))};
}

void mf_accumulation_free(mf_accumulation *term)
{
    free(term->now);
    free(term->old);
}

static mf_dual pore_volume(mf_dual pores, const mf_model *model, mf_index cell, mf_dual p)
{
    const mf_rock *rock = &model->rock;
    double volume = model->grid->volume[cell] * rock->porosity[cell];
    if (!rock->compressible)
        return mf_dual_constant(pores, volume);
    double reference = rock->reference_pressure[cell], c = rock->compressibility[cell];
    if (reference == MF_AT_INITIAL_PRESSURE)
        reference = model->initial.p[cell];
    volume *= exp(c * (mf_dual_value(p) - reference));
    return mf_dual_chain(pores, volume, c * volume, p);
}

/* `held` is the first of n_x duals. */
static void accumulate(mf_dual held, const mf_model *model, const mf_state *state, mf_index cell)
{
    const double *X = mf_X(state, cell);
    MF_DUAL(p, state->width);
    MF_DUAL(pores, state->width);
    MF_DUAL(moles, state->width);
    MF_DUAL(variable, state->width);
    MF_DUAL(first_fraction, state->width);
    pore_volume(pores, model, cell, mf_dual_variable(p, MF_X_P, X[MF_X_P]));
    mf_dual_multiply(moles, pores, mf_density(state, cell));

    mf_dual_constant(first_fraction, 1);
    for (int j = MF_X_Z; j < state->n_x; j++) {
        mf_dual z = mf_dual_variable(variable, j, X[j]);
        mf_dual_multiply(mf_dual_nth(held, (size_t)j - MF_X_Z + 1), moles, z);
        mf_dual_add(first_fraction, -1, z);
    }
    mf_dual_multiply(held, moles, first_fraction);

    mf_dual energy = mf_dual_nth(held, (size_t)state->n_x - 1);
    mf_dual_multiply(energy, moles, mf_dual_variable(variable, MF_X_H, X[MF_X_H]));
    mf_dual_add_product(energy, -1, pores, p);
    mf_dual_add(energy, model->grid->volume[cell] * model->rock.heat_capacity[cell],
                mf_temperature(state, cell));
}

enum { ROOM = MF_MAX_X * (MF_AT_DERIVATIVE + MF_MAX_X) };

static void add_to_row(const mf_state *state, const mf_accumulation *term, mf_balances *row,
                       double dt)
{
    double room[ROOM];
    mf_dual held = {room, state->width};
    accumulate(held, row->model, state, row->cell);
    size_t first = (size_t)row->cell * state->n_x;
    for (int balance = 0; balance < state->n_x; balance++) {
        mf_dual own = mf_dual_nth(held, (size_t)balance);
        term->now[first + balance] = mf_dual_value(own);
        row->residual[balance] += (mf_dual_value(own) - term->old[first + balance]) / dt;
        if (row->blocks)
            mf_add_derivatives(row, row->diagonal, balance, 1 / dt, own);
    }
}

MF_SPECIALISED void mf_add_accumulation(const mf_accumulation *term, const mf_state *state,
                                        mf_balances *row, double dt)
{
    MF_CALL_SPECIALISED(add_to_row, state, term, row, dt);
}

/* Either of `values` and `block` may be NULL. */
static void evaluate(const mf_state *state, const mf_model *model, mf_index cell, double *values,
                     double *block)
{
    double room[ROOM];
    mf_dual held = {room, state->width};
    accumulate(held, model, state, cell);
    for (int i = 0; values && i < state->n_x; i++)
        values[i] = mf_dual_value(mf_dual_nth(held, (size_t)i));
    for (int j = 0; block && j < state->n_x; j++)
        for (int i = 0; i < state->n_x; i++)
            *block++ = mf_dual_derivative(mf_dual_nth(held, (size_t)i), j);
}

MF_SPECIALISED void mf_accumulation_block(const mf_model *model, const mf_state *state,
                                          mf_index cell, double *block)
{
    MF_CALL_SPECIALISED(evaluate, state, model, cell, NULL, block);
}

void mf_accumulation_update(mf_accumulation *term, const mf_model *model, const mf_state *state)
{
#pragma omp parallel for
    for (mf_index cell = 0; cell < model->grid->n_owned; cell++)
        evaluate(state, model, cell, term->now + (size_t)cell * state->n_x, NULL);
}
