#include "flowsolver/results/mesh_file.h"

#include "flowsolver/base/ranks.h"
#include "flowsolver/io/hdf5_file.h"
#include "protocol/base/memory.h"
#include "protocol/results/layout.h"

/* How many vertices each cell of the whole mesh has, in the file's order. */
static unsigned char *all_sizes(const mf_mesh *mesh)
{
    unsigned char *sizes = mf_alloc((size_t)mesh->n_global_cells, 1);
    for (mf_index cell = 0; cell < mesh->n_owned; cell++)
        sizes[mesh->file_index[cell]] = (unsigned char)mf_cell_shape(mesh, cell)->n_vertices;
    mf_ranks_overlay(sizes, (size_t)mesh->n_global_cells);
    return sizes;
}

static mf_xdmf_mesh layout_of(const mf_mesh *mesh, const unsigned char *sizes)
{
    mf_xdmf_mesh layout = {.shape = mf_shape_of(mesh->dimension, sizes[0]),
                           .n_vertices =
                               mesh->vertex_number ? mesh->n_global_vertices : mesh->n_vertices,
                           .n_cells = (size_t)mesh->n_global_cells};
    for (size_t row = 0; row < layout.n_cells; row++) {
        layout.n_entries += sizes[row];
        if (sizes[row] != sizes[0])
            layout.shape = NULL;
    }
    layout.n_entries += layout.shape ? 0 : layout.n_cells;
    return layout;
}

/* In a mixed list, each cell's vertices follow the code of its shape. */
static int32_t *owned_entries(const mf_mesh *mesh, bool mixed)
{
    size_t room = (size_t)mesh->cell_vertices.start[mesh->n_owned] + mesh->n_owned;
    int32_t *entries = mf_alloc(room, sizeof *entries), *next = entries;
    for (mf_index cell = 0; cell < mesh->n_owned; cell++) {
        const mf_shape *shape = mf_cell_shape(mesh, cell);
        const int *order = shape->xdmf_order[mesh->mirrored[cell]];
        if (mixed)
            *next++ = shape->xdmf_code;
        for (int i = 0; i < shape->n_vertices; i++) {
            mf_index vertex = mf_row(&mesh->cell_vertices, cell)[order[i]];
            *next++ = mesh->vertex_number ? mesh->vertex_number[vertex] : vertex;
        }
    }
    return entries;
}

static void write_mixed_cells(mf_hdf5_file *file, const mf_mesh *mesh, const unsigned char *sizes,
                              const int32_t *entries)
{
    mf_global_index *start = mf_alloc((size_t)mesh->n_global_cells + 1, sizeof *start);
    for (mf_global_index row = 0; row < mesh->n_global_cells; row++)
        start[row + 1] = start[row] + sizes[row] + 1;
    size_t count = (size_t)mesh->cell_vertices.start[mesh->n_owned] + mesh->n_owned;
    mf_global_index *place = mf_alloc(count, sizeof *place), *next = place;
    for (mf_index cell = 0; cell < mesh->n_owned; cell++)
        for (int i = 0; i <= sizes[mesh->file_index[cell]]; i++)
            *next++ = start[mesh->file_index[cell]] + i;
    mf_rows rows = {count, (size_t)start[mesh->n_global_cells], place};
    mf_hdf5_table(file, "/cells", H5T_NATIVE_INT32, rows, 1, entries, 1);
    free(place);
    free(start);
}

static void write_cells(mf_hdf5_file *file, const mf_mesh *mesh, const unsigned char *sizes,
                        const mf_shape *common)
{
    int32_t *entries = owned_entries(mesh, !common);
    if (common)
        mf_hdf5_table(file, "/cells", H5T_NATIVE_INT32, mf_owned_rows(mesh), common->n_vertices,
                      entries, common->n_vertices);
    else
        write_mixed_cells(file, mesh, sizes, entries);
    free(entries);
}

static void write_vertices(mf_hdf5_file *file, const mf_mesh *mesh, size_t total)
{
    mf_global_index *place = mf_alloc(mesh->n_vertices, sizeof *place);
    for (mf_index vertex = 0; vertex < mesh->n_vertices; vertex++)
        place[vertex] = mesh->vertex_number ? mesh->vertex_number[vertex] : vertex;
    mf_rows rows = {(size_t)mesh->n_vertices, total, place};
    mf_hdf5_table(file, "/vertices", H5T_NATIVE_DOUBLE, rows, 3, mesh->vertex, 3);
    free(place);
}

bool mf_mesh_file_write(const char *folder, const mf_mesh *mesh, mf_xdmf_mesh *layout,
                        mf_error *error)
{
    unsigned char *sizes = all_sizes(mesh);
    *layout = layout_of(mesh, sizes);
    mf_hdf5_file file;
    mf_hdf5_begin(&file, folder, MF_MESH_FILE, MF_SNAPSHOT_FORMAT);
    if (mesh->radial)
        mf_hdf5_attribute(&file, "radial", H5T_NATIVE_INT32, &(int32_t){1});
    write_vertices(&file, mesh, layout->n_vertices);
    write_cells(&file, mesh, sizes, layout->shape);
    free(sizes);
    mf_rows cells = mf_owned_rows(mesh);
    mf_hdf5_table(&file, "/centroids", H5T_NATIVE_DOUBLE, cells, 3, mesh->centroid, 3);
    mf_hdf5_table(&file, "/volumes", H5T_NATIVE_DOUBLE, cells, 1, mesh->volume, 1);
    return mf_hdf5_finish(&file, error);
}
