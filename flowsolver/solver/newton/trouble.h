/* Which cells hold Newton's method back, and the likely cause. All ranks call these together. */
#ifndef MF_TROUBLE_H
#define MF_TROUBLE_H

#include "flowsolver/equations/system.h"

/* Counts for each cell, since the start of the run. */
typedef struct {
    double *held_back;     /* slow iterations in which it had the largest residual */
    double *phase_changes; /* those of them in which it had just gained or lost a phase */
} mf_trouble;

/* Adds its arrays to the run's `fields`. */
void mf_trouble_init(mf_trouble *trouble, mf_fields *fields);
void mf_trouble_free(mf_trouble *trouble);

/* Counts a slow iteration against `cell`, on the rank whose `residual` there is the largest. */
void mf_trouble_count(mf_trouble *trouble, mf_index cell, double residual, bool has_changed_phases);

/* Adds remarks on the few worst cells to the list `notes`, on every rank. */
void mf_trouble_describe(const mf_trouble *trouble, const mf_model *model, const mf_state *state,
                         mf_value *notes);

#endif
