/* Hydrostatic pressures on a tree of horizontal levels, each integrated from its parent. */
#ifndef MF_HYDROSTATIC_H
#define MF_HYDROSTATIC_H

#include "flowsolver/initial/equilibria.h"

typedef struct {
    double elevation; /* m */
    mf_index parent;  /* an earlier level, or -1 if `p` is given */
    double p;         /* Pa */
} mf_column_level;

/* Gives each point the pressure of its level and the state that goes with it, or else sets its
 * failure. `level_of` is -1 for points that take no part. Returns false only if the pool fails. */
bool mf_hydrostatic_solve(mf_state_points *points, const mf_index *level_of,
                          mf_column_level *levels, size_t n_levels, mf_pool *pool, mf_error *error);

#endif
