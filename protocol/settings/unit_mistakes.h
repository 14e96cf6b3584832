/* Bare numbers that were probably meant in another unit than SI. */
#ifndef MF_UNIT_MISTAKES_H
#define MF_UNIT_MISTAKES_H

#include "protocol/settings/settings.h"

/* Whether a bare number is plausible in SI, for a rock or the state of its fluid. The error's text
 * is the cause alone. */
bool mf_is_plausible(double number, mf_quantity quantity, mf_error *cause);

/* Like mf_as_number, but also refuses an implausible bare number. With an explicit unit the same
 * number passes. It then keeps a unit in the settings in force, so that they can be read again. */
double mf_as_plausible(mf_value *value, mf_quantity quantity, mf_range range);
/* The number of a node that may have kept its unit in that way; else NaN. */
double mf_number_in_force(const mf_value *value);

#endif
