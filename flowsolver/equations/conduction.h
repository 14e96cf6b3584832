/* Conduction of heat through the wet rock. */
#ifndef MF_CONDUCTION_H
#define MF_CONDUCTION_H

#include "flowsolver/equations/balances.h"
#include "flowsolver/equations/gradient_flux.h"

typedef struct {
    mf_gradient_flux of_T; /* W */
    double *T;             /* each cell's dual: a copy that fits the cache better than the state */
    double *kappa;         /* of each cell, as the transmissibilities have it */
    bool kappa_varies;     /* with X */
    /* For each block of the Jacobian: the derivatives of the heat that leaves its row's cell, by
     * its column's T and, if that varies, kappa. They last as long as the transmissibilities. */
    double *by_T, *by_kappa;
    double *conductance; /* W/K for each row: between its cell and the neighbours */
} mf_conduction;

void mf_conduction_init(mf_conduction *term, mf_discretisation *discretisation,
                        const mf_model *model, const mf_state *state, const mf_matrix *jacobian);
void mf_conduction_free(mf_conduction *term);

/* Once before the rows of each assembly. */
bool mf_conduction_update(mf_conduction *term, const mf_state *state, const mf_matrix *jacobian,
                          const mf_slots *slots, mf_error *error);

void mf_add_conduction(const mf_conduction *term, const mf_state *state, mf_balances *row);

#endif
