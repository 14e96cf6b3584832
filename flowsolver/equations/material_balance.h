/* The run's accounts: for each balance, whether the stores changed by what flowed in. They
 * are of the whole mesh, so all ranks open and advance a ledger together. */
#ifndef MF_MATERIAL_BALANCE_H
#define MF_MATERIAL_BALANCE_H

#include "flowsolver/equations/system.h"

typedef struct {
    int n_balances;
    int64_t steps;
    /* mol or J */
    double initial_store[MF_MAX_X], net_inflow[MF_MAX_X], gross_inflow[MF_MAX_X];
    double store[MF_MAX_X];
} mf_material_balance;

mf_material_balance mf_material_balance_open(const mf_state *state, const mf_grid *grid);

/* The ledger as it stands if the state and its assembled system end a step of `dt` seconds. */
mf_material_balance mf_material_balance_after_step(const mf_material_balance *material_balance,
                                                   const mf_system *system, const mf_state *state,
                                                   double dt);

/* (change in store - net inflow) over the larger of the initial store and the gross inflow. */
double mf_material_balance_error(const mf_material_balance *material_balance, int balance);

/* A component's name, or "energy". */
const char *mf_balance_name(const mf_fluid_info *fluid, int balance);

#endif
