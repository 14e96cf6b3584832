/* A flux -c K grad u over every connection, by the transmissibilities of flux/flux.h. */
#ifndef MF_GRADIENT_FLUX_H
#define MF_GRADIENT_FLUX_H

#include "flowsolver/flux/flux.h"

typedef struct {
    const mf_grid *grid;
    mf_discretisation *discretisation;
    bool *dirichlet; /* for each boundary connection; else its flux is given */
    double *u;       /* at each cell; then each boundary connection's u, or its outward flux */
    double *transmissibility; /* for each item of the stencil */
    double *by_c; /* likewise: the flux's derivative by that cell's c; NULL until it is asked for */
    double *flux; /* over each connection, out of its first cell */
} mf_gradient_flux;

/* All its arrays start as 0. It borrows the other two. */
void mf_gradient_flux_init(mf_gradient_flux *gradient, const mf_grid *grid,
                           mf_discretisation *discretisation);
void mf_gradient_flux_free(mf_gradient_flux *gradient);

/* Finds the transmissibilities and, if `c_varies`, `by_c` at the present u. `K` and `c` are given
 * for each cell, and NULL stands for 1. */
bool mf_gradient_flux_set_coefficient(mf_gradient_flux *gradient, const mf_tensor *K,
                                      const double *c, bool c_varies, mf_error *error);

/* Finds the fluxes from u. */
void mf_gradient_flux_update(mf_gradient_flux *gradient);

#endif
