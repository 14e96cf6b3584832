/* The text of wells.csv. */
#ifndef MF_WELL_ROWS_H
#define MF_WELL_ROWS_H

#include <stdio.h>

#include "flowsolver/state/state.h"

void mf_well_rows_header(FILE *file, const mf_fluid_info *fluid);

/* The end of the header. Files of the first release end with the mole fractions. */
#define MF_LATER_WELL_COLUMNS ",mass_rate,steam_fraction,heat_rate,control\n"

void mf_well_rows_write(FILE *file, const mf_model *model, const mf_state *state, double time,
                        bool short_rows);

#endif
