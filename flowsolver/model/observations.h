/* The `observations` section of a case: cells whose fields are written after every step. */
#ifndef MF_OBSERVATIONS_H
#define MF_OBSERVATIONS_H

#include "flowsolver/grid/grid.h"
#include "protocol/base/text.h"

typedef struct {
    char name[MF_NAME_SIZE];
    mf_index cell;
} mf_observation;

typedef struct {
    mf_observation *points; /* for the holder to free */
    size_t count;
} mf_observations;

/* `entries` and `grid` may be NULL. */
mf_observations mf_observations_read(mf_value *entries, const mf_grid *grid);

#endif
