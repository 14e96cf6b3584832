/* Cells that have hardly moved since their last flash are not flashed again: their properties are
 * extrapolated from it by their derivatives. */
#ifndef MF_UNMOVED_H
#define MF_UNMOVED_H

#include "flowsolver/state/state.h"

/* Extrapolates the cells whose p, density, T and fractions have changed by less than about `share`
 * of their typical size, and whose last flash has converged. Their Y is set back to
 * `Y_flashed`, which is laid out as the state's. Lists the others in `moved`, and returns how many
 * they are. */
mf_index mf_extrapolate_unmoved(mf_state *state, double share, const double *Y_flashed,
                                mf_index *moved);

/* After the last request has been repeated: brings the cells that had been extrapolated from it to
 * the same bits again. */
void mf_extrapolate_again(mf_state *state);

/* After a cell's flash. */
void mf_note_flashed(mf_state *state, mf_index cell);

#endif
