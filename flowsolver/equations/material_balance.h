/* The run's material and energy balance: whether the accumulation has changed by what flowed in.
 * It is of the whole grid, so all ranks open and advance it together. */
#ifndef MF_MATERIAL_BALANCE_H
#define MF_MATERIAL_BALANCE_H

#include "flowsolver/equations/system.h"

typedef struct {
    int n_balances;
    int64_t steps;
    /* mol or J */
    double initial_accumulation[MF_MAX_X], accumulation[MF_MAX_X];
    double net_inflow[MF_MAX_X], gross_inflow[MF_MAX_X];
} mf_material_balance;

mf_material_balance mf_material_balance_open(mf_system *system, const mf_state *state);

/* As it stands if the assembled system ends a step of `dt` seconds. */
mf_material_balance mf_material_balance_after_step(const mf_material_balance *totals,
                                                   const mf_system *system, double dt);

/* The larger of the initial accumulation and the gross inflow. */
double mf_material_balance_scale(const mf_material_balance *totals, int balance);
/* (change in accumulation - net inflow) over that. */
double mf_material_balance_error(const mf_material_balance *totals, int balance);

/* A component's name, or "energy". */
const char *mf_balance_name(const mf_fluid_info *fluid, int balance);

#endif
