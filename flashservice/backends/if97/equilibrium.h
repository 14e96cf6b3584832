/* Water and steam in equilibrium. SI, per kilogram. */
#ifndef MF_IF97_EQUILIBRIUM_H
#define MF_IF97_EQUILIBRIUM_H

#include "flashservice/backends/if97/phase.h"
#include "protocol/flash/batch.h"

#define MF_WATER_LEAST_T 273.15
#define MF_WATER_MOST_T 1073.15

/* Derivatives are by p and by the h of the whole. */
typedef struct {
    mf_water phase[MF_WATER_PHASES]; /* both if it boils, else only the first */
    bool boils;
    mf_dual gas_saturation;
    int iterations; /* to be zeroed by the caller */
} mf_water_equilibrium;

/* For p, and T, within the range. */
mf_cell_status mf_water_at_ph(double p, double h, mf_water_equilibrium *state);
void mf_water_at_pT(double p, double T, mf_water_equilibrium *state);

#endif
