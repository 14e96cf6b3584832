/* What Soreide and Whitson's model adds to a mixture: its keys, and the constants that follow.
 * docs/brine.md gives their sources, and aqueous.c the equations. */
#ifndef MF_BRINE_H
#define MF_BRINE_H

#include "flashservice/cubic/components.h"
#include "protocol/flash/fluid_info.h"

#define MF_SALT_MOLAR_MASS 0.0584428 /* kg/mol, of NaCl */

/* The quadratics are in t = (T - 350 K) / 100 K. */
typedef struct {
    bool active;                        /* whether the equation of state is this one */
    int water, co2;                     /* components, or -1 */
    double salinity;                    /* mol of NaCl in a kg of water */
    double salt_alpha;                  /* times T / Tc, what the salt adds to water's alpha */
    double shift[3];                    /* of water's volume, m3/mol */
    double k_gap[MF_MAX_COMPONENTS][3]; /* with water: k_non-aqueous - k_aqueous */
} mf_brine;

/* Reads `salinity`, if `brine->active`, and adds the salt to water's molar mass in `info`. */
void mf_brine_read(mf_value *fluid, mf_brine *brine, mf_fluid_info *info);

/* The model's k for two names outside the aqueous phase, or else the table's. */
double mf_brine_interaction(const char *first, const char *second);

/* `k` is that of the component with water outside the aqueous phase. */
void mf_brine_set_solute(mf_brine *brine, int index, const mf_component *solute, double k);

#endif
