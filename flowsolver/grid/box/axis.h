/* The spacing of a grid along one axis. */
#ifndef MF_AXIS_H
#define MF_AXIS_H

#include "flowsolver/base/adjacency.h"
#include "protocol/settings/value.h"

/* It starts zeroed. Free `edge` when done. */
typedef struct {
    mf_index n_cells;
    double *edge; /* n_cells + 1 positions, ascending, m */
    size_t capacity;
} mf_axis;

/* Appends `cells` cells that fill `length` from `start` on, each `growth` times as wide as the one
 * before. */
void mf_axis_extend(mf_axis *axis, double start, double length, mf_index cells, double growth);

/* Reads one stretch of cells, such as {to: 100 m, cells: 20}, or a list of stretches. Returns false
 * after reporting an error. */
bool mf_axis_read(mf_axis *axis, mf_value *value);

#endif
