#include "flowsolver/grid/local_grid.h"

#include <string.h>

#include "protocol/base/memory.h"

mf_subset mf_subset_new(mf_index n_all)
{
    mf_subset subset = {.whole = mf_alloc((size_t)n_all, sizeof(mf_index)),
                        .local = mf_alloc((size_t)n_all, sizeof(mf_index))};
    for (mf_index k = 0; k < n_all; k++)
        subset.local[k] = -1;
    return subset;
}

void mf_subset_add(mf_subset *subset, mf_index index)
{
    if (subset->local[index] >= 0)
        return;
    subset->local[index] = subset->count;
    subset->whole[subset->count++] = index;
}

void *mf_subset_pick(const mf_subset *subset, const void *array, size_t size)
{
    char *picked = array ? mf_alloc((size_t)subset->count, size) : NULL;
    for (size_t k = 0; picked && k < (size_t)subset->count; k++)
        memcpy(picked + k * size, (const char *)array + (size_t)subset->whole[k] * size, size);
    return picked;
}

void mf_subset_free(mf_subset *subset)
{
    free(subset->whole);
    free(subset->local);
}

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

static mf_subset vertices_of(const mf_mesh *whole, const mf_subset *cells)
{
    mf_subset vertices = mf_subset_new(whole->n_vertices);
    const mf_adjacency *corners = &whole->cell_vertices;
    for (mf_index cell = 0; cell < cells->count; cell++)
        for (mf_index k = 0; k < mf_row_length(corners, cells->whole[cell]); k++)
            mf_subset_add(&vertices, mf_row(corners, cells->whole[cell])[k]);
    return vertices;
}

static void add_ghosts(const mf_mesh *whole, const bool *everywhere, mf_subset *cells)
{
    mf_subset touched = vertices_of(whole, cells);
    const mf_adjacency *corners = &whole->cell_vertices;
    for (mf_index cell = 0; cell < whole->n_cells; cell++) {
        bool needed = everywhere[cell];
        for (mf_index k = corners->start[cell]; k < corners->start[cell + 1]; k++)
            needed |= touched.local[corners->item[k]] >= 0;
        if (needed)
            mf_subset_add(cells, cell);
    }
    mf_subset_free(&touched);
}

static void number_across_ranks(mf_mesh *mesh, const int *part, int rank, const mf_subset *cells)
{
    mf_index n_all = (mf_index)mesh->n_global_cells;
    mf_index *next = mf_alloc((size_t)n_all + 1, sizeof *next); /* for each rank */
    for (mf_index cell = 0; cell < n_all; cell++)
        next[part[cell] + 1]++;
    for (mf_index k = 0; k < n_all; k++)
        next[k + 1] += next[k];
    mesh->first_number = next[rank];
    if (mesh->n_cells > mesh->n_owned)
        mesh->ghost_number = mf_alloc((size_t)(mesh->n_cells - mesh->n_owned), sizeof(mf_index));
    for (mf_index cell = 0; mesh->ghost_number && cell < n_all; cell++) {
        mf_index number = next[part[cell]]++;
        if (cells->local[cell] >= mesh->n_owned)
            mesh->ghost_number[cells->local[cell] - mesh->n_owned] = number;
    }
    free(next);
}

static mf_index local_side(const mf_mesh *whole, const mf_subset *cells, mf_index face, int side)
{
    mf_index cell = whole->face_cells[face][side];
    return cell < 0 ? -1 : cells->local[cell];
}

static void add_faces(const mf_mesh *whole, const mf_subset *cells, bool interior, mf_subset *faces)
{
    for (mf_index cell = 0; cell < cells->count; cell++)
        for (mf_index k = 0; k < mf_row_length(&whole->cell_faces, cells->whole[cell]); k++) {
            mf_index face = mf_row(&whole->cell_faces, cells->whole[cell])[k];
            bool has_both =
                local_side(whole, cells, face, 0) >= 0 && local_side(whole, cells, face, 1) >= 0;
            if (has_both == interior)
                mf_subset_add(faces, face);
        }
}

static void pick_faces(mf_mesh *mesh, const mf_mesh *whole, const mf_subset *cells,
                       mf_subset *faces)
{
    *faces = mf_subset_new(whole->n_faces);
    add_faces(whole, cells, true, faces);
    mesh->n_interior_faces = faces->count;
    add_faces(whole, cells, false, faces);
    mesh->n_faces = faces->count;
    mesh->face_centre = mf_subset_pick(faces, whole->face_centre, sizeof *whole->face_centre);
    mesh->face_normal = mf_subset_pick(faces, whole->face_normal, sizeof *whole->face_normal);
    mesh->face_area = mf_subset_pick(faces, whole->face_area, sizeof *whole->face_area);
    mesh->face_cells = mf_alloc((size_t)faces->count, sizeof *mesh->face_cells);
    for (mf_index face = 0; face < faces->count; face++) {
        mf_index first = local_side(whole, cells, faces->whole[face], 0);
        mf_index second = local_side(whole, cells, faces->whole[face], 1);
        bool turns = first < 0 || (second >= 0 && second < first);
        mesh->face_cells[face][turns] = first;
        mesh->face_cells[face][!turns] = second;
        for (int axis = 0; turns && axis < 3; axis++)
            mesh->face_normal[face][axis] *= -1;
    }
}

static void pick_cells(mf_mesh *mesh, const mf_mesh *whole, const mf_subset *cells)
{
    mesh->n_cells = cells->count;
    mesh->file_index = mf_subset_pick(cells, whole->file_index, sizeof *whole->file_index);
    mesh->centroid = mf_subset_pick(cells, whole->centroid, sizeof *whole->centroid);
    mesh->volume = mf_subset_pick(cells, whole->volume, sizeof *whole->volume);
    mesh->mirrored = mf_subset_pick(cells, whole->mirrored, sizeof *whole->mirrored);
}

mf_mesh *mf_local_mesh(const mf_mesh *whole, const int *part, int rank, const bool *everywhere,
                       mf_subset *cells, mf_subset *faces)
{
    *cells = mf_subset_new(whole->n_cells);
    for (mf_index cell = 0; cell < whole->n_cells; cell++)
        if (part[cell] == rank)
            mf_subset_add(cells, cell);
    mf_mesh *mesh = mf_alloc(1, sizeof *mesh);
    *mesh = (mf_mesh){.dimension = whole->dimension,
                      .transverse = whole->transverse,
                      .radial = whole->radial,
                      .rectilinear = whole->rectilinear,
                      .n_owned = cells->count,
                      .n_global_cells = whole->n_cells,
                      .notes = mf_value_copy(whole->notes)};
    add_ghosts(whole, everywhere, cells);
    pick_cells(mesh, whole, cells);
    number_across_ranks(mesh, part, rank, cells);
    pick_faces(mesh, whole, cells, faces);

    mf_subset vertices = vertices_of(whole, cells);
    mesh->n_vertices = vertices.count;
    mesh->n_global_vertices = whole->n_vertices;
    mesh->vertex_number = mf_alloc((size_t)vertices.count, sizeof *mesh->vertex_number);
    memcpy(mesh->vertex_number, vertices.whole, (size_t)vertices.count * sizeof *vertices.whole);
    mesh->vertex = mf_subset_pick(&vertices, whole->vertex, sizeof *whole->vertex);
    mesh->cell_vertices = pick_rows(&whole->cell_vertices, cells, &vertices);
    mesh->face_vertices = pick_rows(&whole->face_vertices, faces, &vertices);
    mesh->cell_faces = pick_rows(&whole->cell_faces, cells, faces);
    mf_subset_free(&vertices);
    return mesh;
}
