/* What one entry of a case's `rock` list gives, by its keys and by its table. */
#ifndef MF_ROCK_ENTRY_H
#define MF_ROCK_ENTRY_H

#include "flowsolver/flux/flux.h"

typedef enum {
    MF_ROCK_POROSITY,
    MF_ROCK_DENSITY,
    MF_ROCK_HEAT_CAPACITY,
    MF_ROCK_CONDUCTIVITY,
    MF_ROCK_BULK_CONDUCTIVITY,
    MF_ROCK_COMPRESSIBILITY,
    MF_ROCK_REFERENCE_PRESSURE,
    MF_ROCK_TORTUOSITY,
    MF_ROCK_NUMBERS
} mf_rock_number;

/* Of one cell, or of all alike. */
typedef struct {
    double number[MF_ROCK_NUMBERS]; /* NaN where not given */
    mf_tensor permeability;         /* 0 if not given */
} mf_rock_values;

typedef struct {
    mf_rock_values uniform;
    /* For each of the mesh's cells, or NULL. */
    double *column[MF_ROCK_NUMBERS];
    mf_tensor *permeabilities;
} mf_rock_entry;

const char *mf_rock_key(mf_rock_number number);

/* Without a mesh it only checks the keys. */
mf_rock_entry mf_rock_entry_read(mf_value *map, const mf_grid *grid);
void mf_rock_entry_free(mf_rock_entry *entry);

#endif
