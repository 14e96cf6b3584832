/* A state of the fluid as a case file gives it. */
#ifndef MF_FLUID_STATE_H
#define MF_FLUID_STATE_H

#include "protocol/flash/fluid_info.h"
#include "protocol/settings/units.h"

/* Tolerance on a sum of fractions: it admits 3 x 0.33333, but not a typing error. */
#define MF_SUM_SLACK 1e-4

typedef struct {
    double p, T, h;              /* Pa, K, J/mol; h counts only where T is 0 */
    double z[MF_MAX_COMPONENTS]; /* mole fractions */
} mf_fluid_state;

/* Each reads its required key of `map`, and reports a value outside the fluid's range. */
double mf_read_pressure_of(mf_value *map, const char *key, const mf_fluid_info *fluid);
double mf_read_temperature(mf_value *map, const mf_fluid_info *fluid);
/* `where` is the text of a point, or empty for a number that stands in `node` as it is. */
void mf_diagnose_range(mf_value *node, double number, mf_quantity quantity, const char *where,
                       const double range[2]);

/* The `composition` or the `mass_fractions` of `map`, or NULL. */
mf_value *mf_get_fractions(mf_value *map, bool *by_mass);
/* Mole fractions from either. Components left out are 0, and a pure fluid needs none. */
void mf_read_composition(mf_value *map, const mf_fluid_info *fluid, double *z);

/* `composition`, and either `temperature` or `enthalpy`, which may be given per kg. */
void mf_read_content(mf_value *map, const mf_fluid_info *fluid, mf_fluid_state *state);

bool mf_is_gas(const mf_fluid_info *fluid, int phase);

/* The component that a fraction's key names, or -1 after reporting an error. */
int mf_component_named(const mf_fluid_info *fluid, mf_value *fraction);

#endif
