/* Fourier's weights, summed over each cell's faces into the pattern of the Jacobian. While kappa
 * stays as it is, so do they. */
#ifndef MF_CONDUCTION_H
#define MF_CONDUCTION_H

#include "flowsolver/equations/diffusion.h"
#include "flowsolver/equations/pattern.h"

typedef struct {
    /* For each block: the slopes of the heat that leaves its row's cell, by its column's T and, if
     * that varies, kappa. */
    double *by_T, *by_kappa;
    double *conductance; /* W/K for each row: between its cell and the neighbours */
} mf_conduction;

void mf_conduction_init(mf_conduction *conduction, const mf_matrix *matrix);
void mf_conduction_free(mf_conduction *conduction);

/* After each update of the face fluxes. */
void mf_conduction_update(mf_conduction *conduction, const mf_face_fluxes *fluxes,
                          const mf_grid *grid, const mf_matrix *matrix, const mf_slots *slots);

#endif
