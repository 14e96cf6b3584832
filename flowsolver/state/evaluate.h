/* Has the pool equilibrate or linearise every point, and turns its results into properties. */
#ifndef MF_EVALUATE_H
#define MF_EVALUATE_H

#include "flowsolver/state/state.h"
#include "protocol/control/control.h"
#include "protocol/flash/client.h"

typedef struct {
    mf_flash_options flash;         /* for the cells; boundary states are always equilibrated */
    mf_specification specification; /* pT holds the T that the cell has */
    bool values_only;               /* leaves derivatives and corrections 0, and Y_step as it was */
    /* NULL for all. Otherwise only these cells and the boundary states are flashed, to amend an
     * evaluation with the same `flash`. */
    const mf_index *cells;
    mf_index n_cells;
} mf_evaluation;

typedef struct {
    int64_t phase_changes, unconverged; /* owned cells */
    double seconds;                     /* spent here, not waiting for the pool */
} mf_evaluation_counts;

/* Updates Y, Y_step, the properties, and h where T is held. A point that has no usable result is
 * MF_FAILED and is named; the state is then unfit for use until it is evaluated again. */
bool mf_evaluate(mf_state *state, const mf_model *model, mf_pool *pool, const mf_evaluation *how,
                 mf_evaluation_counts *counts, mf_error *error);

/* Rebuilds the cells, and the boundary states if so asked, from the last request, to the bit. The
 * overpressures stay as they are. */
bool mf_evaluate_again(mf_state *state, const mf_model *model, mf_pool *pool,
                       bool with_boundary_states, mf_error *error);

#endif
