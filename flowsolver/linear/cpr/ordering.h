/* The order in which the smoother eliminates the cells. */
#ifndef MF_CPR_ORDERING_H
#define MF_CPR_ORDERING_H

#include "flowsolver/linear/cpr/sparsified.h"

/* No entry joins the two halves, so a thread can take each. The separator follows both. */
typedef enum { MF_FIRST_HALF, MF_SECOND_HALF, MF_SEPARATOR, MF_PARTS } mf_part;

typedef struct {
    mf_index *cell;               /* for each row */
    mf_index *row;                /* for each cell */
    mf_index first[MF_PARTS + 1]; /* row of each part */
} mf_ilu_ordering;

/* From the matrix's current values. */
mf_ilu_ordering mf_ilu_ordering_new(const mf_sparsified *sparsified);
void mf_ilu_ordering_free(mf_ilu_ordering *ordering);

#endif
