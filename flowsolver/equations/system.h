/* The discrete balances of one backward-Euler step, and their Newton system
 *
 *     jacobian dX = -(residual + offset),
 *
 * which is the Schur complement of the full system in X and Y, because the terms' slopes and
 * offsets already hold the local unknowns' response. Vectors have n_x entries for each owned cell,
 * in mol/s and W. */
#ifndef MF_SYSTEM_H
#define MF_SYSTEM_H

#include "flowsolver/equations/conduction.h"
#include "flowsolver/equations/phase_fluxes.h"
#include "protocol/flash/fluid_info.h"

typedef struct {
    const mf_model *model;
    mf_face_fluxes fluxes;
    mf_phase_fluxes phase_fluxes;
    mf_conduction conduction;
    mf_slots slots;
    double *boundary_outflow; /* n_x for each boundary face */
    double *old_store;        /* mol or J, at the step's start */

    mf_matrix jacobian;
    double *residual, *offset;
    double
        *residual_scale; /* what to compare each residual with: about store / dt plus throughput */
    /* Through wells and boundaries: in less out, and in alone. */
    double net_inflow[MF_MAX_X], gross_inflow[MF_MAX_X];
} mf_system;

/* Free the result whether or not this succeeds. */
bool mf_system_init(mf_system *system, const mf_model *model, const mf_state *state,
                    mf_error *error);
void mf_system_free(mf_system *system);

/* Takes the state's stores as those that the next step starts from. */
void mf_system_begin_step(mf_system *system, const mf_state *state);

/* Without `with_jacobian`, only the residual, the turnover and the inflows are of use after. */
bool mf_system_assemble(mf_system *system, const mf_state *state, double dt, bool with_jacobian,
                        mf_error *error);

#endif
