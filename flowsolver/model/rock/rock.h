/* The rock's properties, an entry for each cell. */
#ifndef MF_ROCK_H
#define MF_ROCK_H

#include "flowsolver/flux/flux.h"

enum { MF_AT_INITIAL_PRESSURE = -1 }; /* as a reference pressure */

typedef struct {
    double *porosity;        /* at the reference pressure */
    mf_tensor *permeability; /* m2 */
    double *heat_capacity;   /* of the grains in a unit of bulk volume, J/(m3 K) */
    /* The wet rock conducts with conductivity + fluid_share * (the fluid's), W/(m K). */
    double *conductivity, *fluid_share;
    double *compressibility;    /* of the pores, 1/Pa */
    double *reference_pressure; /* Pa; 0 where the pores are rigid */
    bool compressible;          /* anywhere */
} mf_rock;

/* Reads a case's `rock` list. Without a mesh it only checks the entries. */
void mf_rock_read(mf_rock *rock, mf_value *entries, const mf_grid *grid);
void mf_rock_free(mf_rock *rock);

#endif
