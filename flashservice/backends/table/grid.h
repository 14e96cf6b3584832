/* The nodes of a table, and the weights with which they make up a state.
 *
 * The axes are p, h and the sums c_i = z_i + .. + z_nC for i from 2, in the order of X. A node is
 * named by its index on each. */
#ifndef MF_TABLE_GRID_H
#define MF_TABLE_GRID_H

#include <stdint.h>

#include "protocol/flash/batch.h"

/* Node k is at low + k step, or if `geometric` at low e^(k step); but the last is at `high`. */
typedef struct {
    double low, high, step;
    bool geometric;
    int32_t intervals;
} mf_axis;

typedef struct {
    int n_x;
    mf_axis p, h, z;
} mf_table_grid;

/* The 4 nC nodes around a state. */
typedef struct {
    int count;
    int32_t *nodes;  /* nX indices for each */
    double *weights; /* for each, its weight and that weight's nX derivatives */
} mf_stencil;

/* Reads the keys `p`, `h` and `z` of the section, and leaves diagnostics there. */
void mf_table_grid_read(mf_table_grid *grid, mf_value *section, const mf_fluid_info *fluid);

double mf_axis_node(const mf_axis *axis, int32_t k);
/* The interval that holds x, or the nearest. */
int32_t mf_axis_interval(const mf_axis *axis, double x);

/* X at a node. */
void mf_table_grid_state(const mf_table_grid *grid, const int32_t *node, double *X);
/* False if X is off the grid. */
bool mf_table_grid_locate(const mf_table_grid *grid, const double *X, mf_stencil *stencil);

#endif
