#include "flowsolver/equations/pattern.h"

#include "protocol/base/memory.h"

/* For each cell, the wells that pass through it. */
static mf_adjacency list_wells(const mf_model *model)
{
    mf_index *start = mf_alloc(model->n_wells + 1, sizeof *start);
    for (size_t k = 0; k < model->n_wells; k++)
        start[k + 1] = start[k] + (mf_index)model->wells[k].n_perforations;
    mf_adjacency cells = {start, mf_alloc((size_t)start[model->n_wells], sizeof *start)};
    for (size_t k = 0; k < model->n_wells; k++)
        for (size_t i = 0; i < model->wells[k].n_perforations; i++)
            cells.item[start[k] + i] = model->wells[k].perforations[i].cell;
    mf_adjacency wells =
        mf_adjacency_transpose(&cells, (mf_index)model->n_wells, model->grid->n_cells);
    mf_adjacency_free(&cells);
    return wells;
}

static mf_adjacency list_columns(const mf_model *model, const mf_adjacency *stencil)
{
    const mf_grid *grid = model->grid;
    mf_adjacency wells = list_wells(model);
    mf_row_list columns = {0};
    mf_index *cells = NULL;
    mf_index *listed = mf_alloc((size_t)grid->n_cells, sizeof *listed); /* in this row less 1 */
    size_t capacity = 0;
    do { /* a mesh is never empty */
        mf_index row = columns.count, count = 1;
        for (mf_index f = grid->cell_connections.start[row];
             f < grid->cell_connections.start[row + 1]; f++) {
            mf_index connection = grid->cell_connections.item[f],
                     length = mf_row_length(stencil, connection);
            cells = mf_grow(cells, &capacity, (size_t)count + length, sizeof *cells);
            cells[0] = row;
            for (mf_index k = 0; k < length; k++) {
                mf_index cell = cells[count] = mf_cell_at(grid, mf_row(stencil, connection)[k]);
                count += listed[cell] != row + 1;
                listed[cell] = row + 1;
            }
        }
        for (mf_index w = wells.start[row]; w < wells.start[row + 1]; w++) {
            const mf_well *well = &model->wells[wells.item[w]];
            cells = mf_grow(cells, &capacity, count + well->n_perforations, sizeof *cells);
            for (size_t k = 0; k < well->n_perforations; k++)
                cells[count++] = well->perforations[k].cell;
        }
        mf_row_list_add(&columns, cells, mf_sort_unique(cells, count));
    } while (columns.count < grid->n_owned);
    free(cells);
    free(listed);
    mf_adjacency_free(&wells);
    return columns.rows;
}

static uint16_t slot_of(const mf_matrix *matrix, mf_index row, mf_index column)
{
    return (uint16_t)(mf_search_block(matrix, row, column) - matrix->columns.start[row]);
}

static void find_slots(mf_slots *slots, const mf_matrix *matrix, const mf_grid *grid,
                       const mf_adjacency *stencil)
{
    slots->of_item = mf_alloc((size_t)stencil->start[grid->n_connections], sizeof *slots->of_item);
    slots->across = mf_alloc((size_t)grid->n_interior, sizeof *slots->across);
#pragma omp parallel for
    for (mf_index connection = 0; connection < grid->n_connections; connection++)
        for (int side = 0; side < 2; side++) {
            mf_index row = grid->connection_cells[connection][side];
            if (row < 0 || row >= grid->n_owned)
                continue;
            for (mf_index k = stencil->start[connection]; k < stencil->start[connection + 1]; k++)
                slots->of_item[k][side] = slot_of(matrix, row, mf_cell_at(grid, stencil->item[k]));
            if (connection < grid->n_interior)
                slots->across[connection][side] =
                    slot_of(matrix, row, grid->connection_cells[connection][!side]);
        }
}

void mf_pattern_build(mf_matrix *matrix, mf_slots *slots, int block_size, const mf_model *model,
                      const mf_adjacency *stencil)
{
    const mf_grid *grid = model->grid;
    *matrix = (mf_matrix){.block_size = block_size, .n_rows = grid->n_owned};
    matrix->columns = list_columns(model, stencil);
    matrix->diagonal = mf_alloc((size_t)matrix->n_rows, sizeof(mf_index));
    for (mf_index row = 0; row < matrix->n_rows; row++)
        matrix->diagonal[row] = mf_block_place(matrix, row, row);
    find_slots(slots, matrix, grid, stencil);
}

void mf_pattern_free(mf_matrix *matrix, mf_slots *slots)
{
    free(slots->of_item);
    free(slots->across);
    mf_adjacency_free(&matrix->columns);
    free(matrix->diagonal);
}
