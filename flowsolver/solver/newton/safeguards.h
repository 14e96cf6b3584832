/* What the `fast` preset does to Newton's update to make it converge from afar. None changes the
 * equations, so none changes a solution. Each can be turned off, and each counts how often it acts.
 * docs/model.md describes them. */
#ifndef MF_SAFEGUARDS_H
#define MF_SAFEGUARDS_H

#include "protocol/settings/value.h"

typedef enum {
    /* chop.c */
    MF_CONSERVED_VARIABLES,
    MF_PRESSURE_CHOP,
    MF_SATURATION_CHOP,
    MF_ENTHALPY_CHOP,

    MF_TEMPERATURE_BOUNDS,
    MF_COMPOSITION_BOUNDS,
    MF_CAPILLARY_CHOP,
    MF_DENSITY_CORRECTION,
    MF_PHASE_DISAPPEARANCE,
    /* a file each */
    MF_RELAXATION,
    MF_PHASE_APPEARANCE,

    MF_WELL_SWITCHING,
    MF_SAFEGUARDS
} mf_safeguard;

/* As in a case and in summary.json. */
extern const char *const mf_safeguard_names[MF_SAFEGUARDS];

/* A bit for each. */
typedef unsigned mf_safeguard_set;

static inline mf_safeguard_set mf_safeguard_bit(mf_safeguard safeguard)
{
    return 1U << safeguard;
}

static inline bool mf_has_safeguard(mf_safeguard_set set, mf_safeguard safeguard)
{
    return (set & mf_safeguard_bit(safeguard)) != 0;
}

/* Those that `solver.safeguards` leaves on. `section` may be NULL. */
mf_safeguard_set mf_safeguards_read(mf_value *section);

#endif
