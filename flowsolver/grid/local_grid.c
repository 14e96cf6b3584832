#include "flowsolver/grid/local_grid.h"

#include <string.h>

#include "flowsolver/base/dense.h"
#include "flowsolver/grid/mesh/mesh.h"
#include "protocol/base/memory.h"

static mf_adjacency pick_rows(const mf_adjacency *all, const mf_subset *rows,
                              const mf_subset *items)
{
    mf_index *start = mf_alloc((size_t)rows->count + 1, sizeof *start);
    for (mf_index row = 0; row < rows->count; row++)
        start[row + 1] = start[row] + mf_row_length(all, rows->whole[row]);
    mf_adjacency picked = {start, mf_alloc((size_t)start[rows->count], sizeof *start)};
    for (mf_index row = 0; row < rows->count; row++)
        for (mf_index k = 0; k < mf_row_length(&picked, row); k++)
            mf_row(&picked, row)[k] = items->local[mf_row(all, rows->whole[row])[k]];
    return picked;
}

static mf_subset vertices_of(const mf_grid *whole, const mf_subset *cells)
{
    mf_subset vertices = mf_subset_new(whole->mesh->n_vertices);
    const mf_adjacency *corners = &whole->mesh->cell_vertices;
    for (mf_index cell = 0; cell < cells->count; cell++)
        for (mf_index k = 0; k < mf_row_length(corners, cells->whole[cell]); k++)
            mf_subset_add(&vertices, mf_row(corners, cells->whole[cell])[k]);
    return vertices;
}

static void number_across_ranks(mf_grid *grid, const int *part, int rank, const mf_subset *cells)
{
    mf_index n_all = (mf_index)grid->n_global_cells;
    mf_index *next = mf_alloc((size_t)n_all + 1, sizeof *next); /* for each rank */
    for (mf_index cell = 0; cell < n_all; cell++)
        next[part[cell] + 1]++;
    for (mf_index k = 0; k < n_all; k++)
        next[k + 1] += next[k];
    grid->first_number = next[rank];
    if (grid->n_cells > grid->n_owned)
        grid->ghost_number = mf_alloc((size_t)(grid->n_cells - grid->n_owned), sizeof(mf_index));
    for (mf_index cell = 0; grid->ghost_number && cell < n_all; cell++) {
        mf_index number = next[part[cell]]++;
        if (cells->local[cell] >= grid->n_owned)
            grid->ghost_number[cells->local[cell] - grid->n_owned] = number;
    }
    free(next);
}

static mf_index local_side(const mf_grid *whole, const mf_subset *cells, mf_index connection,
                           int side)
{
    mf_index cell = whole->connection_cells[connection][side];
    return cell < 0 ? -1 : cells->local[cell];
}

static void add_connections(const mf_grid *whole, const mf_subset *cells, bool interior,
                            mf_subset *connections)
{
    for (mf_index cell = 0; cell < cells->count; cell++)
        for (mf_index k = 0; k < mf_row_length(&whole->cell_connections, cells->whole[cell]); k++) {
            mf_index connection = mf_row(&whole->cell_connections, cells->whole[cell])[k];
            bool has_both = local_side(whole, cells, connection, 0) >= 0 &&
                            local_side(whole, cells, connection, 1) >= 0;
            if (has_both == interior)
                mf_subset_add(connections, connection);
        }
}

/* Keeps a connection's cells in ascending order, with a missing one last. */
static void orient(mf_grid *grid, mf_index connection, mf_index first, mf_index second)
{
    bool turns = first < 0 || (second >= 0 && second < first);
    grid->connection_cells[connection][turns] = first;
    grid->connection_cells[connection][!turns] = second;
    for (int axis = 0; turns && axis < 3; axis++)
        grid->normal[connection][axis] *= -1;
    if (turns && grid->distance)
        mf_swap_strided(&grid->distance[connection][0], &grid->distance[connection][1], 1, 1);
}

static void pick_connections(mf_grid *grid, const mf_grid *whole, const mf_subset *cells,
                             mf_subset *chosen)
{
    *chosen = mf_subset_new(whole->n_connections);
    add_connections(whole, cells, true, chosen);
    grid->n_interior = chosen->count;
    add_connections(whole, cells, false, chosen);
    grid->n_connections = chosen->count;
    grid->connection_centre =
        mf_subset_pick(chosen, whole->connection_centre, sizeof *whole->connection_centre);
    grid->normal = mf_subset_pick(chosen, whole->normal, sizeof *whole->normal);
    grid->area = mf_subset_pick(chosen, whole->area, sizeof *whole->area);
    grid->distance = mf_subset_pick(chosen, whole->distance, sizeof *whole->distance);
    grid->connection_cells = mf_alloc((size_t)chosen->count, sizeof *grid->connection_cells);
    for (mf_index k = 0; k < chosen->count; k++)
        orient(grid, k, local_side(whole, cells, chosen->whole[k], 0),
               local_side(whole, cells, chosen->whole[k], 1));
    grid->cell_connections = pick_rows(&whole->cell_connections, cells, chosen);
}

static void pick_cells(mf_grid *grid, const mf_grid *whole, const mf_subset *cells)
{
    grid->n_cells = cells->count;
    grid->file_index = mf_subset_pick(cells, whole->file_index, sizeof *whole->file_index);
    grid->centroid = mf_subset_pick(cells, whole->centroid, sizeof *whole->centroid);
    grid->volume = mf_subset_pick(cells, whole->volume, sizeof *whole->volume);
}

static mf_mesh *pick_mesh(const mf_grid *whole, const mf_subset *cells, const mf_subset *faces)
{
    const mf_mesh *all = whole->mesh;
    mf_subset vertices = vertices_of(whole, cells);
    mf_mesh *mesh = mf_alloc(1, sizeof *mesh);
    *mesh = (mf_mesh){.transverse = all->transverse,
                      .rectilinear = all->rectilinear,
                      .n_vertices = vertices.count,
                      .vertex = mf_subset_pick(&vertices, all->vertex, sizeof *all->vertex),
                      .n_global_vertices = all->n_vertices,
                      .vertex_number = mf_alloc((size_t)vertices.count, sizeof(mf_index)),
                      .cell_vertices = pick_rows(&all->cell_vertices, cells, &vertices),
                      .face_vertices = pick_rows(&all->face_vertices, faces, &vertices),
                      .mirrored = mf_subset_pick(cells, all->mirrored, sizeof *all->mirrored)};
    memcpy(mesh->vertex_number, vertices.whole, (size_t)vertices.count * sizeof *vertices.whole);
    mf_subset_free(&vertices);
    return mesh;
}

mf_grid *mf_local_grid(const mf_grid *whole, const int *part, int rank, const bool *needed,
                       mf_subset *cells, mf_subset *connections)
{
    *cells = mf_subset_new(whole->n_cells);
    for (mf_index cell = 0; cell < whole->n_cells; cell++)
        if (part[cell] == rank)
            mf_subset_add(cells, cell);
    mf_grid *grid = mf_alloc(1, sizeof *grid);
    *grid = (mf_grid){.dimension = whole->dimension,
                      .radial = whole->radial,
                      .n_owned = cells->count,
                      .n_global_cells = whole->n_cells,
                      .notes = mf_value_copy(whole->notes)};
    for (mf_index cell = 0; cell < whole->n_cells; cell++)
        if (needed[cell])
            mf_subset_add(cells, cell);
    pick_cells(grid, whole, cells);
    number_across_ranks(grid, part, rank, cells);
    pick_connections(grid, whole, cells, connections);
    grid->mesh = whole->mesh ? pick_mesh(whole, cells, connections) : NULL;
    return grid;
}
