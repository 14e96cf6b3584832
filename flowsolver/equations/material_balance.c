#include "flowsolver/equations/material_balance.h"

#include <math.h>
#include <string.h>

#include "flowsolver/base/ranks.h"

/* A component that is all but absent is measured against this share of the whole fluid. */
static const double trace = 1e-9;

/* Cells are summed in this many parts, however many threads there are. */
enum { PARTS = 16 };

/* Compensated, since the error that is wanted is a small difference of such sums. */
typedef struct {
    double sum, lost;
} kahan_sum;

static void add(kahan_sum *total, double value)
{
    double term = value - total->lost, next = total->sum + term;
    total->lost = (next - total->sum) - term;
    total->sum = next;
}

static void sum_accumulation(const mf_system *system, double *sums)
{
    const mf_grid *grid = system->model->grid;
    const int n = system->jacobian.block_size;
    kahan_sum parts[PARTS][MF_MAX_X] = {0};
#pragma omp parallel for
    for (int64_t part = 0; part < PARTS; part++) {
        mf_index end = (mf_index)((part + 1) * grid->n_owned / PARTS);
        for (mf_index cell = (mf_index)(part * grid->n_owned / PARTS); cell < end; cell++)
            for (int balance = 0; balance < n; balance++)
                add(&parts[part][balance], system->accumulation.now[(size_t)cell * n + balance]);
    }
    for (int balance = 0; balance < n; balance++) {
        kahan_sum total = {0};
        for (int part = 0; part < PARTS; part++)
            add(&total, parts[part][balance].sum);
        sums[balance] = total.sum;
    }
}

mf_material_balance mf_material_balance_open(mf_system *system, const mf_state *state)
{
    mf_material_balance totals = {.n_balances = state->n_x};
    mf_accumulation_update(&system->accumulation, system->model, state);
    sum_accumulation(system, totals.accumulation);
    mf_ranks_sum(totals.accumulation, (size_t)state->n_x);
    memcpy(totals.initial_accumulation, totals.accumulation, sizeof totals.accumulation);
    return totals;
}

mf_material_balance mf_material_balance_after_step(const mf_material_balance *totals,
                                                   const mf_system *system, double dt)
{
    int n = totals->n_balances;
    double sums[3 * MF_MAX_X], *accumulation = sums, *net = accumulation + n, *gross = net + n;
    sum_accumulation(system, accumulation);
    for (int balance = 0; balance < n; balance++) {
        net[balance] = system->net_inflow[balance];
        gross[balance] = system->gross_inflow[balance];
    }
    mf_ranks_sum(sums, 3 * (size_t)n);
    mf_material_balance next = *totals;
    next.steps++;
    for (int balance = 0; balance < n; balance++) {
        next.accumulation[balance] = accumulation[balance];
        next.net_inflow[balance] += dt * net[balance];
        next.gross_inflow[balance] += dt * gross[balance];
    }
    return next;
}

double mf_material_balance_scale(const mf_material_balance *totals, int balance)
{
    double scale = fmax(fabs(totals->initial_accumulation[balance]), totals->gross_inflow[balance]);
    for (int component = 0; component < totals->n_balances - 1; component++)
        scale = fmax(scale, trace * totals->initial_accumulation[component]);
    return scale;
}

double mf_material_balance_error(const mf_material_balance *totals, int balance)
{
    double change = totals->accumulation[balance] - totals->initial_accumulation[balance];
    return (change - totals->net_inflow[balance]) / mf_material_balance_scale(totals, balance);
}

const char *mf_balance_name(const mf_fluid_info *fluid, int balance)
{
    return balance < fluid->n_components ? fluid->components[balance] : "energy";
}
