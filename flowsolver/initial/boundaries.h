#ifndef MF_BOUNDARIES_H
#define MF_BOUNDARIES_H

#include "flowsolver/initial/setup.h"

/* Fills the model's boundary conditions from a case's list, which may be NULL, and adds their
 * boundary states and sources. Where entries overlap, the last one holds. */
void mf_boundaries_read(mf_setup *setup, mf_value *entries);

#endif
