/* Newton's method on T, y_gas and ln K at once. These take an evaluated cell and leave it so. */
#ifndef MF_MICHELSEN_NEWTON_H
#define MF_MICHELSEN_NEWTON_H

#include "flashservice/backends/michelsen/equations.h"

/* The step that would bring F to 0, in the smooth rows of Y. */
void mf_michelsen_step(mf_michelsen_cell *cell, double *dY) MF_KERNEL(mf_michelsen_step);

/* Drops a phase that vanishes, but adds none. True if it converges to distinct phases that are
 * outside their spinodals. */
bool mf_michelsen_converge(mf_michelsen_cell *cell, const mf_flash_options *options)
    MF_KERNEL(mf_michelsen_converge);

/* From a warm start, with stability tests. False if that does not lead to the stable state. */
bool mf_michelsen_follow(mf_michelsen_cell *cell, const mf_flash_options *options)
    MF_KERNEL(mf_michelsen_follow);

/* Variable switching without iteration, before a warm start is linearised. False if the cell needs
 * a full flash. */
bool mf_michelsen_switch(mf_michelsen_cell *cell) MF_KERNEL(mf_michelsen_switch);

#endif
