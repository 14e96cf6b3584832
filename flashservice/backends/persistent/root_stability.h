/* F = 0 also has metastable and trivial roots. These functions tell them from the stable one. All
 * take converged cells. */
#ifndef MF_ROOT_STABILITY_H
#define MF_ROOT_STABILITY_H

#include "flashservice/backends/persistent/equations.h"

/* Whether each present phase is in the slot that mf_name_phases gives it. */
mf_mask mf_is_labelled_correctly(const mf_cells *cells) MF_KERNEL(mf_is_labelled_correctly);

/* Whether the root is known to be stable without a tangent-plane test: the substance is pure, or
 * all phases are distinct minima and no further one is possible. Follows mf_differentiate. */
mf_mask mf_can_skip_stability_test(const mf_cells *cells) MF_KERNEL(mf_can_skip_stability_test);

typedef struct {
    mf_mask stable;
    mf_real distance;  /* tangent-plane distance of the lowest trial phase */
    mf_mask untracked; /* that phase is a clear minimum, but no absent phase tracks it */
} mf_stability;

/* The tangent-plane test; from every initial guess if `thorough` or if a third phase is possible.
 * Follows mf_differentiate. */
mf_stability mf_test_stability(const mf_cells *cells, mf_mask wanted, mf_mask thorough)
    MF_KERNEL(mf_test_stability);

#endif
