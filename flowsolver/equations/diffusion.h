/* Molecular diffusion in each phase. */
#ifndef MF_DIFFUSION_H
#define MF_DIFFUSION_H

#include "flowsolver/equations/balances.h"
#include "flowsolver/equations/gradient_flux.h"

/* Zeroed, nothing diffuses. */
typedef struct {
    /* For each phase in which something diffuses, n_x gradient fluxes: of each x_i, then of h. */
    mf_gradient_flux *of_content[MF_MAX_PHASES];
    int n_x;
    double *coefficient; /* room for a number in each cell */
} mf_diffusion;

void mf_diffusion_init(mf_diffusion *term, mf_discretisation *discretisation, const mf_model *model,
                       const mf_state *state);
void mf_diffusion_free(mf_diffusion *term);

/* Once before the rows of each assembly. */
bool mf_diffusion_update(mf_diffusion *term, const mf_model *model, const mf_state *state,
                         mf_error *error);

void mf_add_diffusion(const mf_diffusion *term, const mf_state *state, mf_balances *row);

#endif
