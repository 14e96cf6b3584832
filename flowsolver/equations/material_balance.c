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

static void sum_stores(const mf_state *state, const mf_mesh *mesh, double *stores)
{
    careful_sum parts[PARTS][MF_MAX_X] = {0};
#pragma omp parallel for
    for (int64_t part = 0; part < PARTS; part++) {
        mf_index end = (mf_index)((part + 1) * mesh->n_owned / PARTS);
        for (mf_index cell = (mf_index)(part * mesh->n_owned / PARTS); cell < end; cell++)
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

mf_ledger mf_ledger_open(const mf_state *state, const mf_mesh *mesh)
{
    mf_ledger ledger = {.n_balances = state->n_x};
    sum_stores(state, mesh, ledger.store);
    mf_ranks_sum(ledger.store, (size_t)state->n_x);
    memcpy(ledger.initial_store, ledger.store, sizeof ledger.store);
    return ledger;
}

mf_ledger mf_ledger_after_step(const mf_ledger *ledger, const mf_system *system,
                               const mf_state *state, double dt)
{
    int n = state->n_x;
    double sums[3 * MF_MAX_X], *store = sums, *net = store + n, *gross = net + n;
    sum_stores(state, system->model->mesh, store);
    for (int balance = 0; balance < n; balance++) {
        net[balance] = system->net_inflow[balance];
        gross[balance] = system->gross_inflow[balance];
    }
    mf_ranks_sum(sums, 3 * (size_t)n);
    mf_ledger next = *ledger;
    next.steps++;
    for (int balance = 0; balance < n; balance++) {
        next.store[balance] = store[balance];
        next.net_inflow[balance] += dt * net[balance];
        next.gross_inflow[balance] += dt * gross[balance];
    }
    return next;
}

double mf_ledger_error(const mf_ledger *ledger, int balance)
{
    double scale = fmax(fabs(ledger->initial_store[balance]), ledger->gross_inflow[balance]);
    for (int component = 0; component < ledger->n_balances - 1; component++)
        scale = fmax(scale, trace * ledger->initial_store[component]);
    double change = ledger->store[balance] - ledger->initial_store[balance];
    return (change - ledger->net_inflow[balance]) / scale;
}

const char *mf_balance_name(const mf_fluid_info *fluid, int balance)
{
    return balance < fluid->n_components ? fluid->components[balance] : "energy";
}
