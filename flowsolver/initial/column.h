/* Hydrostatic equilibration: the pressure is integrated from a datum through the elevations of the
 * grid's centroids. */
#ifndef MF_COLUMN_H
#define MF_COLUMN_H

#include "flowsolver/initial/equilibria.h"

/* Completes the state of the points from `first` on whose pressure `entry` gives. Each must be at
 * the elevation of a centroid. `outside` is the fluid between the grid and a datum beyond it; if
 * NULL, that is the nearest point's. Of several failures, it reports the one nearest the datum.
 * Returns false only if the pool fails. */
bool mf_column_equilibrate(mf_state_points *points, size_t first, const mf_entry *entry,
                           const mf_state_spec *outside, mf_pool *pool, mf_error *error);

#endif
