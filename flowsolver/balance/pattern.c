#include "flowsolver/balance/pattern.h"

#include "protocol/base/memory.h"

static mf_adjacency list_columns(const mf_mesh *mesh, const mf_adjacency *stencil)
{
    mf_row_list columns = {0};
    mf_index *cells = NULL;
    size_t capacity = 0;
    do { /* a mesh is never empty */
        mf_index row = columns.count, count = 1;
        for (mf_index f = mesh->cell_faces.start[row]; f < mesh->cell_faces.start[row + 1]; f++) {
            mf_index face = mesh->cell_faces.item[f], length = mf_row_length(stencil, face);
            cells = mf_grow(cells, &capacity, (size_t)count + length, sizeof *cells);
            cells[0] = row;
            for (mf_index k = 0; k < length; k++)
                cells[count++] = mf_cell_at(mesh, mf_row(stencil, face)[k]);
        }
        mf_row_list_add(&columns, cells, mf_sort_unique(cells, count));
    } while (columns.count < mesh->n_owned);
    free(cells);
    return columns.rows;
}

static mf_slots *find_slots(const mf_matrix *matrix, const mf_mesh *mesh,
                            const mf_adjacency *stencil)
{
    mf_slots *slots = mf_alloc((size_t)stencil->start[mesh->n_faces], sizeof *slots);
    for (mf_index face = 0; face < mesh->n_faces; face++)
        for (int side = 0; side < 2; side++) {
            mf_index row = mesh->face_cells[face][side];
            if (row < 0 || row >= mesh->n_owned)
                continue;
            for (mf_index k = stencil->start[face]; k < stencil->start[face + 1]; k++) {
                mf_index place = mf_block_place(matrix, row, mf_cell_at(mesh, stencil->item[k]));
                slots[k][side] = (uint16_t)(place - matrix->columns.start[row]);
            }
        }
    return slots;
}

mf_slots *mf_pattern_build(mf_matrix *matrix, int block_size, const mf_mesh *mesh,
                           const mf_adjacency *stencil)
{
    *matrix = (mf_matrix){.block_size = block_size, .n_rows = mesh->n_owned};
    matrix->columns = list_columns(mesh, stencil);
    matrix->diagonal = mf_alloc((size_t)matrix->n_rows, sizeof(mf_index));
    for (mf_index row = 0; row < matrix->n_rows; row++)
        matrix->diagonal[row] = mf_block_place(matrix, row, row);
    return find_slots(matrix, mesh, stencil);
}

void mf_pattern_free(mf_matrix *matrix)
{
    mf_adjacency_free(&matrix->columns);
    free(matrix->diagonal);
}
