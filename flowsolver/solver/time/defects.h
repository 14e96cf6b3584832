/* What an inexact solve leaves over is not lost, but carried into the next step. */
#ifndef MF_DEFECTS_H
#define MF_DEFECTS_H

#include "flowsolver/solver/newton/implicit_step.h"

/* `defect` has n_x entries for each owned cell [mol or J]: what the fluxes so far have put into it,
 * less what its state holds. Brings it from the start of `step` to the end, for which the system is
 * assembled. All ranks call this together. */
void mf_carry_defects(double *defect, const mf_system *system, const mf_implicit_step *step);

#endif
