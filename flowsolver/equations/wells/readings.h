/* What a gauge at each well would show. */
#ifndef MF_READINGS_H
#define MF_READINGS_H

#include "flowsolver/equations/wells/flow.h"

/* Rates count into the rock. T, h, z and the steam fraction are those of what flows or, while
 * nothing does, of what would. */
typedef struct {
    double p, rate, T, h; /* Pa at the bottom hole, mol/s, K, J/mol */
    double z[MF_MAX_COMPONENTS];
    double mass_rate, heat_rate; /* kg/s, W */
    double steam_fraction;       /* of the mass, in the phase called gas */
    mf_well_mode mode;
} mf_well_reading;

mf_well_reading mf_read_well(const mf_well *well, const mf_model *model, const mf_state *state);

/* A map from each well's name to its row of wells.csv, but for z. The caller frees it. */
mf_value *mf_well_readings(const mf_model *model, const mf_state *state);

/* What the user has been told of a well. Zeroed is nothing. */
typedef struct {
    bool is_stalled, is_overdrawn;
    int changes;
} mf_well_news;

/* Adds to a list of `remarks` what has happened to the wells in the step that has ended at `time`
 * [s]. `told` has an entry for each well. */
void mf_well_remarks(const mf_model *model, const mf_state *state, double time, mf_well_news *told,
                     mf_value *remarks);

#endif
