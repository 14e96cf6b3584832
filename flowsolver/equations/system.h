/* The discrete balances of one implicit time step, and their Newton system
 *
 *     jacobian dX = -(residual + correction).
 *
 * That is the Schur complement of the full system in X and Y, because the properties' derivatives
 * and corrections already hold the response of the local unknowns Y. Vectors have n_x entries for
 * each owned cell, in mol/s and W. All ranks call these functions together, and get one answer. */
#ifndef MF_SYSTEM_H
#define MF_SYSTEM_H

#include "flowsolver/equations/accumulation.h"
#include "flowsolver/equations/conduction.h"
#include "flowsolver/equations/diffusion.h"
#include "flowsolver/equations/potentials.h"
#include "flowsolver/state/evaluate.h"

typedef struct {
    const mf_model *model;
    mf_pool *pool;
    mf_discretisation *discretisation;
    mf_slots slots;

    mf_accumulation accumulation;
    mf_potentials potentials;
    mf_conduction conduction;
    mf_diffusion diffusion;

    mf_matrix jacobian;
    double *residual, *correction;
    /* What to compare each residual with: about accumulation / dt plus the throughput. */
    double *residual_scale;
    double *boundary_outflow; /* n_x for each boundary connection */
    /* Through wells and boundaries: in less out, and in alone. */
    double net_inflow[MF_MAX_X], gross_inflow[MF_MAX_X];

    double seconds; /* spent on properties and assembly, not on waiting for the pool */
} mf_system;

/* Borrows the model and the pool. Free the result whether or not this succeeds. */
bool mf_system_init(mf_system *system, const mf_model *model, mf_pool *pool, const mf_state *state,
                    mf_error *error);
void mf_system_free(mf_system *system);

/* mf_evaluate, with the injection states brought to their wells' pressures and `counts` summed over
 * the ranks. */
bool mf_system_evaluate(mf_system *system, mf_state *state, const mf_evaluation *how,
                        mf_evaluation_counts *counts, mf_error *error);
/* The same at X and Y as they stand, with no local iterations for the cells. */
bool mf_system_linearise(mf_system *system, mf_state *state, mf_error *error);

/* Takes what the cells hold in `state` as what the next step starts from. */
void mf_system_begin_step(mf_system *system, const mf_state *state);

/* Without `with_jacobian`, only the residual, its scale and the inflows are of use after. */
bool mf_system_assemble(mf_system *system, const mf_state *state, double dt, bool with_jacobian,
                        mf_error *error);

#endif
