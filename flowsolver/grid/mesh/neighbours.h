/* Which cells of a raw mesh touch. A side is a cell's face, numbered as in the cell's shape. */
#ifndef MF_NEIGHBOURS_H
#define MF_NEIGHBOURS_H

#include "flowsolver/grid/mesh/raw_mesh.h"

typedef struct {
    mf_index cell;
    int face;
} mf_side;

typedef struct {
    const mf_raw_mesh *raw;
    mf_adjacency vertex_cells;
    mf_adjacency across;   /* for each side of each cell, the cell beyond it, or -1 */
    unsigned char *facing; /* as long as those items: which of that cell's sides it is */
} mf_neighbours;

/* Free the result even after a failure. */
bool mf_neighbours_find(mf_neighbours *neighbours, const mf_raw_mesh *raw, mf_error *error);
void mf_neighbours_free(mf_neighbours *neighbours);

/* The side with these vertices, in any order, of the first cell after `cell` that has one. Its
 * cell is -1 if there is none. */
mf_side mf_next_side(const mf_neighbours *neighbours, const mf_index *vertices, int count,
                     mf_index cell);

#endif
