/* Which cells each cell's balances depend on: all those in the stencils of its connections, and
 * those of its wells. */
#ifndef MF_PATTERN_H
#define MF_PATTERN_H

#include "flowsolver/linear/matrix.h"
#include "flowsolver/model/model.h"

/* Places in the rows of a connection's two cells, counted from each row's start. */
typedef uint16_t mf_slot_pair[2];

typedef struct {
    mf_slot_pair *of_item; /* of the stencil; a boundary point stands for the cell beside it */
    mf_slot_pair *across;  /* for each interior connection: of the cell on its other side */
} mf_slots;

/* Lays out a matrix, all but its blocks, which a linear solver provides. */
void mf_pattern_build(mf_matrix *matrix, mf_slots *slots, int block_size, const mf_model *model,
                      const mf_adjacency *stencil);
void mf_pattern_free(mf_matrix *matrix, mf_slots *slots);

/* A stencil's point as a cell. */
static inline mf_index mf_cell_at(const mf_grid *grid, mf_index point)
{
    return point < grid->n_cells
               ? point
               : grid->connection_cells[grid->n_interior + point - grid->n_cells][0];
}

#endif
