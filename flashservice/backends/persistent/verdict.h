/* F = 0 also has metastable and trivial roots. These tell them from the stable one. All take
 * converged cells. */
#ifndef MF_VERDICT_H
#define MF_VERDICT_H

#include "flashservice/backends/persistent/equations.h"

/* Whether the present phases stand where mf_name_phases puts them. */
mf_mask mf_is_named_rightly(const mf_cells *cells) MF_KERNEL(mf_is_named_rightly);

/* Whether the root needs no search. Follows mf_differentiate. */
mf_mask mf_is_plainly_stable(const mf_cells *cells) MF_KERNEL(mf_is_plainly_stable);

typedef struct {
    mf_mask stable;
    mf_real distance; /* of the phase that is next to form */
    mf_mask blind;    /* that phase is worth following, but no absent one sits on it */
} mf_verdict;

/* The tangent-plane search; with every trial phase if `thorough` or if several might compete.
 * Follows mf_differentiate. */
mf_verdict mf_judge(const mf_cells *cells, mf_mask wanted, mf_mask thorough) MF_KERNEL(mf_judge);

#endif
