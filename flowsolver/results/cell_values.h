/* The cells' values as a snapshot stores them: p, T, h, rho, z_<component>, s_<phase>, and then the
 * fields that are listed for output. A copy, so that the last good state can be written whatever
 * has become of the solver's. */
#ifndef MF_CELL_VALUES_H
#define MF_CELL_VALUES_H

#include "flowsolver/results/snapshots.h"
#include "flowsolver/state/state.h"

typedef struct {
    double time;              /* s */
    size_t count, n_of_state; /* the latter are those that mf_state_values gives */
    mf_fields listed;
    mf_snapshot_field *list;
    char (*names)[MF_NAME_SIZE + 2];
    double *values; /* `count` for each cell */
} mf_cell_values;

/* The values of `fields` must outlive the result. */
void mf_cell_values_init(mf_cell_values *copy, const mf_model *model, const mf_fields *fields);
void mf_cell_values_free(mf_cell_values *copy);

/* p, T, h, rho, z and s of one cell. Returns how many they are. */
enum { MF_MOST_STATE_VALUES = 4 + MF_MAX_COMPONENTS + MF_MAX_PHASES };
size_t mf_state_values(const mf_state *state, mf_index cell, double *values);

void mf_cell_values_update(mf_cell_values *copy, const mf_state *state, double time);

#endif
