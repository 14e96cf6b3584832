/* k_r = s^n, for every phase. */
#ifndef MF_RELATIVE_PERMEABILITY_H
#define MF_RELATIVE_PERMEABILITY_H

#include "protocol/settings/value.h"

typedef struct {
    double exponent;
} mf_relative_permeability;

mf_relative_permeability mf_relative_permeability_read(mf_value *section);

/* Returns k_r at saturation `s`, and gives dk_r/ds. */
double mf_relative_permeability_at(const mf_relative_permeability *curve, double s, double *slope);

#endif
