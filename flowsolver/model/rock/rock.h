/* The rock's properties, an entry for each cell. */
#ifndef MF_ROCK_H
#define MF_ROCK_H

#include "flowsolver/base/fields.h"
#include "flowsolver/flux/flux.h"

enum { MF_AT_INITIAL_PRESSURE = -1 }; /* as a reference pressure */

typedef struct {
    double *porosity;        /* at the reference pressure */
    mf_tensor *permeability; /* m2 */
    double *heat_capacity;   /* of the grains in a unit of bulk volume, J/(m3 K) */
    /* The wet rock conducts with conductivity + fluid_share * (the fluid's), W/(m K). */
    double *conductivity, *fluid_share;
    double *tortuosity;         /* the factor on a diffusivity in the pores, at most 1 */
    double *compressibility;    /* of the pores, 1/Pa */
    double *reference_pressure; /* Pa; 0 where the pores are rigid */
    bool compressible;          /* anywhere */
} mf_rock;

/* Reads a case's `rock` list. Without a mesh it only checks the entries. */
void mf_rock_read(mf_rock *rock, mf_value *entries, const mf_grid *grid);

/* Adds its arrays to the list, which frees them. */
void mf_rock_list_fields(mf_rock *rock, mf_fields *fields);

#endif
