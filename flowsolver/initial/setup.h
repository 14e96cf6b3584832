/* Computes the initial states of the cells, and the fixed states of the boundary faces. */
#ifndef MF_SETUP_H
#define MF_SETUP_H

#include "flowsolver/initial/equilibria.h"

/* What is needed to compute the states that a case describes. */
typedef struct {
    mf_pool *pool;       /* if NULL, their keys are only checked */
    const char *resumed; /* the folder of the run, if that goes on from a checkpoint */
    mf_error *error;
} mf_means;

typedef struct {
    mf_model *model;
    mf_value *root;
    mf_means means;
    bool lost; /* the pool failed, and means.error says how */

    size_t n_entries;
    mf_entry *entries;     /* of `initial` */
    mf_state_points cells; /* one for each, or none if the case is invalid */
} mf_setup;

/* Fills the model's initial state from `section`. Its grid, curves and gravity must be read. */
void mf_initial_read(mf_setup *setup, mf_value *section);
void mf_setup_free(mf_setup *setup);

/* Whether the case has had no error so far, and there are a grid and a working pool. */
bool mf_setup_is_sound(const mf_setup *setup);
/* Whether an entry's pressure is hydrostatic, and gravity acts along an axis of the grid. */
bool mf_is_hydrostatic(const mf_model *model, const mf_entry *entry);
/* Flashes the points that want it, and reports the first failure. Returns mf_setup_is_sound. */
bool mf_setup_flash(mf_setup *setup, mf_state_points *points);

#endif
