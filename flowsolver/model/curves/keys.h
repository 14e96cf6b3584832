/* The keys that `relative_permeability` and `capillary_pressure` have in common. */
#ifndef MF_CURVE_KEYS_H
#define MF_CURVE_KEYS_H

#include "flowsolver/model/curves/curves.h"
#include "protocol/settings/settings.h"

#define MF_LAMBDA_RANGE ((mf_range){0.05, 100, false})
#define MF_M_RANGE ((mf_range){0.05, 0.99, false})

/* The phase that the section's `wetting` names; by default the aqueous one, or else the first that
 * is not a gas. */
int mf_read_wetting_phase(mf_value *section, const mf_fluid_info *fluid);

/* Makes `curve` the table of rows [saturation, value]. Its values may not fall if it `rises`, and
 * else may not rise. The caller frees its rows. */
void mf_read_curve_table(mf_curve *curve, mf_value *table, mf_quantity quantity, mf_range range,
                         bool rises);

/* Sets the curve's `full_at` from a node, if there is one. Its `residual` must be set. */
void mf_read_full_at(mf_curve *curve, mf_value *full_at);

/* For a section whose model is unknown: keeps its other keys from being reported as unknown too. */
void mf_excuse_keys(mf_value *section);

#endif
