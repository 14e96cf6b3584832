/* The rows of observations.csv: a snapshot's fields, in the cells of the observation points. */
#ifndef MF_OBSERVED_H
#define MF_OBSERVED_H

#include <stdio.h>

#include "flowsolver/results/cell_values.h"

void mf_observed_header(FILE *file, const mf_cell_values *fields);
/* A row for each point, in the `state` at `time` [s]. */
void mf_observed_rows(FILE *file, const mf_observations *observations, const mf_state *state,
                      double time);

#endif
