/* Works out the states that a case gives to its cells at the start, and to its boundary faces. */
#ifndef MF_SETUP_H
#define MF_SETUP_H

#include "flowsolver/initial/equilibria.h"

/* What it takes to work out the states that a case describes. */
typedef struct {
    mf_pool *pool;       /* if NULL, their keys are only checked */
    const char *resumed; /* the folder of the run, if that goes on from a checkpoint */
    mf_error *error;
} mf_means;

typedef struct {
    mf_model *model;
    mf_value *root;
    mf_means means;
    bool lost; /* the pool failed, and the means' error says how */

    size_t n_entries;
    mf_entry *entries; /* of `initial` */
    mf_sites cells;    /* one for each, or none if the case is bad */
} mf_setup;

/* Fills the model's initial state from `section`. Its mesh, curves and gravity must be read. */
void mf_initial_read(mf_setup *setup, mf_value *section);
void mf_setup_free(mf_setup *setup);

/* Whether what was read so far can be built on. */
bool mf_setup_is_sound(const mf_setup *setup);
/* Whether an entry's pressure is hydrostatic, and the fluid has a weight on this mesh. */
bool mf_needs_weighing(const mf_model *model, const mf_entry *entry);
/* Flashes the sites that want it, and complains of the first trouble. Returns whether all is sound.
 */
bool mf_setup_settle(mf_setup *setup, mf_sites *sites);

#endif
