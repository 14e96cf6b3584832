/* Reading controls, and the schedules that change them. */
#ifndef MF_PERIODS_H
#define MF_PERIODS_H

#include "flowsolver/model/wells/well.h"
#include "protocol/settings/units.h"

/* A rate or flux of either kind, told by its unit. One of mass keeps its unit in the settings in
 * force, where a bare number is molar. */
double mf_as_rate(mf_value *value, mf_quantity molar, mf_quantity of_mass, bool *by_mass);

/* 0 and then the `time` of each entry of a `schedule`, which may be NULL; the caller frees them. */
double *mf_read_starts(mf_value *schedule, size_t *count);

/* Fills the well's periods, of which there is always one at least. */
void mf_read_periods(mf_well *well, mf_value *entry, const mf_fluid_info *fluid);

#endif
