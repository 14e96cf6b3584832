#include "flowsolver/results/mesh_file.h"

#include <string.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/io/hdf5_file.h"
#include "flowsolver/results/cell_rows.h"
#include "protocol/base/memory.h"
#include "protocol/results/layout.h"

/* How many vertices each cell of the whole mesh has, in the file's order. */
static unsigned char *all_sizes(const mf_grid *grid)
{
    unsigned char *sizes = mf_alloc((size_t)grid->n_global_cells, 1);
    for (mf_index cell = 0; cell < grid->n_owned; cell++)
        sizes[grid->file_index[cell]] = (unsigned char)mf_cell_shape(grid, cell)->n_vertices;
    mf_ranks_overlay(sizes, (size_t)grid->n_global_cells);
    return sizes;
}

static mf_xdmf_mesh layout_of(const mf_grid *grid, const unsigned char *sizes)
{
    mf_xdmf_mesh layout = {.shape = mf_shape_of(grid->dimension, sizes[0]),
                           .n_vertices = grid->mesh->vertex_number ? grid->mesh->n_global_vertices
                                                                   : grid->mesh->n_vertices,
                           .n_cells = (size_t)grid->n_global_cells};
    for (size_t row = 0; row < layout.n_cells; row++) {
        layout.n_entries += sizes[row];
        if (sizes[row] != sizes[0])
            layout.shape = NULL;
    }
    layout.n_entries += layout.shape ? 0 : layout.n_cells;
    return layout;
}

/* In a mixed list, each cell's vertices follow the code of its shape. */
static int32_t *owned_entries(const mf_grid *grid, bool mixed)
{
    size_t room = (size_t)grid->mesh->cell_vertices.start[grid->n_owned] + grid->n_owned;
    int32_t *entries = mf_alloc(room, sizeof *entries), *next = entries;
    for (mf_index cell = 0; cell < grid->n_owned; cell++) {
        const mf_shape *shape = mf_cell_shape(grid, cell);
        const int *order = shape->xdmf_order[grid->mesh->mirrored[cell]];
        if (mixed)
            *next++ = shape->xdmf_code;
        for (int i = 0; i < shape->n_vertices; i++) {
            mf_index vertex = mf_row(&grid->mesh->cell_vertices, cell)[order[i]];
            *next++ = grid->mesh->vertex_number ? grid->mesh->vertex_number[vertex] : vertex;
        }
    }
    return entries;
}

static void write_mixed_cells(mf_hdf5_file *file, const mf_grid *grid, const unsigned char *sizes,
                              const int32_t *entries)
{
    mf_global_index *start = mf_alloc((size_t)grid->n_global_cells + 1, sizeof *start);
    for (mf_global_index row = 0; row < grid->n_global_cells; row++)
        start[row + 1] = start[row] + sizes[row] + 1;
    size_t count = (size_t)grid->mesh->cell_vertices.start[grid->n_owned] + grid->n_owned;
    mf_global_index *place = mf_alloc(count, sizeof *place), *next = place;
    for (mf_index cell = 0; cell < grid->n_owned; cell++)
        for (int i = 0; i <= sizes[grid->file_index[cell]]; i++)
            *next++ = start[grid->file_index[cell]] + i;
    mf_rows rows = {count, (size_t)start[grid->n_global_cells], place};
    mf_hdf5_table(file, "/cells", H5T_NATIVE_INT32, rows, 1, entries, 1);
    free(place);
    free(start);
}

static void write_cells(mf_hdf5_file *file, const mf_grid *grid, const unsigned char *sizes,
                        const mf_shape *common)
{
    int32_t *entries = owned_entries(grid, !common);
    if (common)
        mf_hdf5_table(file, "/cells", H5T_NATIVE_INT32, mf_owned_rows(grid), common->n_vertices,
                      entries, common->n_vertices);
    else
        write_mixed_cells(file, grid, sizes, entries);
    free(entries);
}

static void write_vertices(mf_hdf5_file *file, const mf_grid *grid, size_t total)
{
    mf_global_index *place = mf_alloc(grid->mesh->n_vertices, sizeof *place);
    for (mf_index vertex = 0; vertex < grid->mesh->n_vertices; vertex++)
        place[vertex] = grid->mesh->vertex_number ? grid->mesh->vertex_number[vertex] : vertex;
    mf_rows rows = {(size_t)grid->mesh->n_vertices, total, place};
    mf_hdf5_table(file, "/vertices", H5T_NATIVE_DOUBLE, rows, 3, grid->mesh->vertex, 3);
    free(place);
}

static mf_xdmf_mesh write_mesh(mf_hdf5_file *file, const mf_grid *grid)
{
    unsigned char *sizes = all_sizes(grid);
    mf_xdmf_mesh layout = layout_of(grid, sizes);
    write_vertices(file, grid, layout.n_vertices);
    write_cells(file, grid, sizes, layout.shape);
    free(sizes);
    return layout;
}

static mf_xdmf_mesh write_cells_as_points(mf_hdf5_file *file, const mf_grid *grid)
{
    static const mf_shape point = {.n_vertices = 1, .xdmf_name = "Polyvertex"};
    mf_rows rows = mf_owned_rows(grid);
    int32_t *vertex = mf_alloc(rows.count, sizeof *vertex);
    for (mf_index cell = 0; cell < grid->n_owned; cell++)
        vertex[cell] = (int32_t)grid->file_index[cell];
    mf_hdf5_table(file, "/vertices", H5T_NATIVE_DOUBLE, rows, 3, grid->centroid, 3);
    mf_hdf5_table(file, "/cells", H5T_NATIVE_INT32, rows, 1, vertex, 1);
    free(vertex);
    return (mf_xdmf_mesh){&point, rows.total, rows.total, rows.total};
}

/* Names are data, not paths, so they may be any text. HDF5 cannot checksum an empty dataset. */
static void write_wells(mf_hdf5_file *file, const mf_well *wells, size_t n_wells)
{
    const char **names = (const char **)mf_alloc(n_wells, sizeof *names);
    int32_t *counts = mf_alloc(n_wells, sizeof *counts);
    double *points = NULL;
    size_t placed = 0, total = 0, capacity = 0;
    for (size_t k = 0; k < n_wells; k++) {
        const mf_well *well = &wells[k];
        if (well->n_points == 0)
            continue;
        names[placed] = well->name;
        counts[placed++] = (int32_t)well->n_points;
        points = mf_grow(points, &capacity, total + well->n_points, sizeof *well->points);
        memcpy(points + 3 * total, well->points, well->n_points * sizeof *well->points);
        total += well->n_points;
    }
    mf_hdf5_group(file, "/wells");
    if (placed > 0) {
        mf_hdf5_texts(file, "/wells/names", names, placed);
        mf_hdf5_array(file, "/wells/counts", H5T_NATIVE_INT32, placed, counts);
        mf_hdf5_table(file, "/wells/points", H5T_NATIVE_DOUBLE, (mf_rows){total, total, NULL}, 3,
                      points, 3);
    }
    free(points);
    free(counts);
    free((void *)names);
}

bool mf_mesh_file_write(const char *folder, const mf_grid *grid, const mf_well *wells,
                        size_t n_wells, mf_xdmf_mesh *layout, mf_error *error)
{
    mf_hdf5_file file;
    mf_hdf5_begin(&file, folder, MF_MESH_FILE, MF_SNAPSHOT_FORMAT);
    if (grid->radial)
        mf_hdf5_attribute(&file, "radial", H5T_NATIVE_INT32, &(int32_t){1});
    *layout = grid->mesh ? write_mesh(&file, grid) : write_cells_as_points(&file, grid);
    mf_rows cells = mf_owned_rows(grid);
    mf_hdf5_table(&file, "/centroids", H5T_NATIVE_DOUBLE, cells, 3, grid->centroid, 3);
    mf_hdf5_table(&file, "/volumes", H5T_NATIVE_DOUBLE, cells, 1, grid->volume, 1);
    write_wells(&file, wells, n_wells);
    return mf_hdf5_finish(&file, error);
}
