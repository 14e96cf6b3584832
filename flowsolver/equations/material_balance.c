#include "flowsolver/equations/material_balance.h"

#include <math.h>
#include <string.h>

#include "flowsolver/base/ranks.h"

/* A component that is all but absent is measured against this share of the whole fluid. */
static const double trace = 1e-9;

/* Cells are summed in this many parts, however many threads there are. */
enum { PARTS = 16 };

/* Compensated (Kahan), since the error that is wanted is a small difference of such sums. */
typedef struct {
    double sum, lost;
} careful_sum;

static void add(careful_sum *total, double value)
{
    double term = value - total->lost, next = total->sum + term;
    total->lost = (next - total->sum) - term;
    total->sum = next;
}

static void sum_stores(const mf_state *state, const mf_grid *grid, double *stores)
{
    careful_sum parts[PARTS][MF_MAX_X] = {0};
#pragma omp parallel for
    for (int64_t part = 0; part < PARTS; part++) {
        mf_index end = (mf_index)((part + 1) * grid->n_owned / PARTS);
        for (mf_index cell = (mf_index)(part * grid->n_owned / PARTS); cell < end; cell++)
            for (int balance = 0; balance < state->n_x; balance++)
                add(&parts[part][balance], mf_store(state, cell, balance)[MF_AT_VALUE]);
    }
    for (int balance = 0; balance < state->n_x; balance++) {
        careful_sum total = {0};
        for (int part = 0; part < PARTS; part++)
            add(&total, parts[part][balance].sum);
        stores[balance] = total.sum;
    }
}

mf_material_balance mf_material_balance_open(const mf_state *state, const mf_grid *grid)
{
    mf_material_balance material_balance = {.n_balances = state->n_x};
    sum_stores(state, grid, material_balance.store);
    mf_ranks_sum(material_balance.store, (size_t)state->n_x);
    memcpy(material_balance.initial_store, material_balance.store, sizeof material_balance.store);
    return material_balance;
}

mf_material_balance mf_material_balance_after_step(const mf_material_balance *material_balance,
                                                   const mf_system *system, const mf_state *state,
                                                   double dt)
{
    int n = state->n_x;
    double sums[3 * MF_MAX_X], *store = sums, *net = store + n, *gross = net + n;
    sum_stores(state, system->model->grid, store);
    for (int balance = 0; balance < n; balance++) {
        net[balance] = system->net_inflow[balance];
        gross[balance] = system->gross_inflow[balance];
    }
    mf_ranks_sum(sums, 3 * (size_t)n);
    mf_material_balance next = *material_balance;
    next.steps++;
    for (int balance = 0; balance < n; balance++) {
        next.store[balance] = store[balance];
        next.net_inflow[balance] += dt * net[balance];
        next.gross_inflow[balance] += dt * gross[balance];
    }
    return next;
}

double mf_material_balance_error(const mf_material_balance *material_balance, int balance)
{
    double scale = fmax(fabs(material_balance->initial_store[balance]),
                        material_balance->gross_inflow[balance]);
    for (int component = 0; component < material_balance->n_balances - 1; component++)
        scale = fmax(scale, trace * material_balance->initial_store[component]);
    double change = material_balance->store[balance] - material_balance->initial_store[balance];
    return (change - material_balance->net_inflow[balance]) / scale;
}

const char *mf_balance_name(const mf_fluid_info *fluid, int balance)
{
    return balance < fluid->n_components ? fluid->components[balance] : "energy";
}
