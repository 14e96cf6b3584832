/* The cells' fields as a snapshot stores them: p, T, h, rho, z_<component>, s_<phase> and
 * local_iterations. A copy, so that the last good state can be written whatever has become of the
 * solver's. */
#ifndef MF_FIELDS_H
#define MF_FIELDS_H

#include "flowsolver/results/snapshots.h"
#include "flowsolver/state/state.h"

typedef struct {
    double time;      /* s */
    bool with_counts; /* local_iterations is among them */
    size_t count;
    mf_field *list;
    char (*names)[MF_NAME_SIZE + 2];
    double *values; /* `count` for each cell */
} mf_fields;

void mf_fields_init(mf_fields *fields, const mf_model *model, bool with_counts);
void mf_fields_free(mf_fields *fields);

/* Those of one cell, without local_iterations. Returns how many they are. */
enum { MF_MOST_CELL_FIELDS = 4 + MF_MAX_COMPONENTS + MF_MAX_PHASES };
size_t mf_cell_fields(const mf_state *state, mf_index cell, double *values);

void mf_fields_copy(mf_fields *fields, const mf_state *state, double time);

#endif
