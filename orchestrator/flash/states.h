/* The input states of `mofette flash`, one per row, and their flash results. */
#ifndef MF_STATES_H
#define MF_STATES_H

#include <stdio.h>

#include "protocol/flash/client.h"
#include "protocol/text/csv.h"

/* A zeroed struct is empty. SI and molar units. */
typedef struct {
    const mf_fluid_info *fluid; /* borrowed */
    bool holds_T;
    size_t count;
    const char **problem; /* of each row: why it has no result, or NULL */
    double *p, *T, *h;    /* of each row; NaN where unknown */
    double *z;            /* nC for each row */
    double *values;       /* the property rows of batch.h, for each row */
    int *iterations;
} mf_states;

/* A row that is not a valid state gets a `problem`. A field that is not a number is an error. Clear
 * the states even after a failure. */
bool mf_states_read(mf_states *states, const mf_csv *table, const mf_fluid_info *fluid,
                    bool holds_T, mf_error *error);
/* Equilibrates, from a cold start, each row that has no problem. */
bool mf_states_solve(mf_states *states, mf_pool *pool, mf_error *error);
void mf_states_write(const mf_states *states, FILE *out);
void mf_states_clear(mf_states *states);

#endif
