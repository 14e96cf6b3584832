/* The `adaptive` policy. Its state lasts for one attempt at a step, so it is not checkpointed. */
#ifndef MF_ADAPTIVE_H
#define MF_ADAPTIVE_H

#include "protocol/control/control.h"

typedef struct {
    double peak[MF_MAX_X];  /* the largest value of each residual in this attempt */
    double least_reduction; /* the smallest since a residual was last at its peak */
    int flips;              /* reports in a row with phase changes and no progress */
} mf_adaptive;

/* `usual` has the tightest tolerance. The report of iteration 0 clears the memory. */
mf_decision mf_decide_adaptively(mf_adaptive *memory, mf_decision usual, const mf_report *report);

#endif
