/* The two fluxes that a gradient drives, -K grad p and -kappa grad T, over every face. */
#ifndef MF_DIFFUSION_H
#define MF_DIFFUSION_H

#include "flowsolver/state/state.h"

typedef struct {
    double *weight; /* for each item of the stencil */
    bool *fixed;    /* for each boundary face */
    double *u;      /* at each point of the stencil */
    double *flux;   /* over each face, out of its first cell */
} mf_gradient_flux;

typedef struct {
    mf_discretisation *discretisation;
    const mf_adjacency *stencil;
    mf_gradient_flux darcy;   /* m3 Pa: times a mobility it is a rate */
    mf_gradient_flux fourier; /* W */
    double *T;      /* of each cell, linearised; a copy that fits the cache better than the state */
    bool reweighed; /* the last update changed Fourier's weights */
    double *kappa;  /* of each cell, as Fourier's weights have it */
    bool kappa_varies; /* with X, so that `by_kappa` is in use */
    double *by_kappa;  /* for each item of the stencil */
    /* For each boundary face: its Darcy u, linearised in its cell. */
    double *boundary_drive;
} mf_face_fluxes;

/* Free the result whether or not this succeeds. */
bool mf_face_fluxes_init(mf_face_fluxes *fluxes, const mf_model *model, const mf_state *state,
                         mf_error *error);
void mf_face_fluxes_free(mf_face_fluxes *fluxes);

bool mf_face_fluxes_update(mf_face_fluxes *fluxes, const mf_model *model, const mf_state *state,
                           mf_error *error);

#endif
