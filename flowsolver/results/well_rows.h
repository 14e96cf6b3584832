/* The text of wells.csv. */
#ifndef MF_WELL_ROWS_H
#define MF_WELL_ROWS_H

#include <stdio.h>

#include "flowsolver/state/state.h"

void mf_well_rows_header(FILE *file, const mf_fluid_info *fluid);

/* Whether the file ends its rows with the mole fractions, as those of the first release do. */
bool mf_well_rows_are_short(const char *path);

void mf_well_rows_write(FILE *file, const mf_model *model, const mf_state *state, double time,
                        bool short_rows);

#endif
