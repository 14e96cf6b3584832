/* The rows of iterations.csv: each report with its decision, to full precision and without clock
 * times, so that a run can be replayed from them. */
#ifndef MF_ITERATIONS_H
#define MF_ITERATIONS_H

#include <stdio.h>

#include "flowsolver/model/model.h"
#include "protocol/control/control.h"

void mf_iterations_header(FILE *file, const mf_fluid_info *fluid);
/* The first row of an attempt also has the well controls that the policy has set in `model`. */
void mf_iterations_row(FILE *file, const mf_model *model, const mf_report *report,
                       const mf_decision *decision);

#endif
