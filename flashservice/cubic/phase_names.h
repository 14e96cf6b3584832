/* Phase labelling: which slot of the fluid's `phases` a solved phase takes. docs/fluids.md gives
 * the rules. */
#ifndef MF_PHASE_NAMES_H
#define MF_PHASE_NAMES_H

#include "flashservice/cubic/stability.h"

enum { MF_AQUEOUS, MF_OILY, MF_GASEOUS }; /* the phases of a fluid that has three */

/* The index that the phase has if it is alone. */
mf_real mf_name_lone_phase(const mf_phase *phase, const mf_mixture *mixture)
    MF_KERNEL(mf_name_lone_phase);

/* Gives each present phase an index of its own. No more are present than the fluid has. */
void mf_name_phases(mf_real *names, const mf_assemblage *assemblage, const mf_mixture *mixture)
    MF_KERNEL(mf_name_phases);

#endif
