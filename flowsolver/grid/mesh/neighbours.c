#include "flowsolver/grid/mesh/neighbours.h"

#include "protocol/base/memory.h"

/* MPFA solves a dense system at each vertex, of about this order. */
enum { MAX_CELLS_AT_VERTEX = 1000 };

/* Which of a cell's faces has these vertices, or -1. */
static int face_with(const mf_raw_mesh *raw, mf_index cell, const mf_index *vertices, int count)
{
    const mf_adjacency *cells = &raw->cells.rows;
    unsigned wanted = 0;
    for (int i = count - 1; i >= 0; i--) {
        mf_index place = mf_place_of(vertices[i], mf_row(cells, cell), mf_row_length(cells, cell));
        if (place < 0)
            return -1;
        wanted |= 1U << place;
    }
    const mf_shape *shape = mf_raw_mesh_shape(raw, cell);
    for (int face = 0; face < shape->n_faces; face++) {
        unsigned present = 0;
        for (int i = 0; i < shape->face[face].n_vertices; i++)
            present |= 1U << shape->face[face].vertex[i];
        if (present == wanted)
            return face;
    }
    return -1;
}

mf_side mf_next_side(const mf_neighbours *neighbours, const mf_index *vertices, int count,
                     mf_index cell)
{
    const mf_adjacency *around = &neighbours->vertex_cells;
    for (mf_index k = around->start[vertices[0]]; k < around->start[vertices[0] + 1]; k++) {
        mf_index other = around->item[k];
        int face = other > cell ? face_with(neighbours->raw, other, vertices, count) : -1;
        if (face >= 0)
            return (mf_side){other, face};
    }
    return (mf_side){-1, -1};
}

static bool check_vertices(const mf_neighbours *neighbours, mf_index cell, mf_error *error)
{
    const mf_raw_mesh *raw = neighbours->raw;
    const mf_index *vertices = mf_row(&raw->cells.rows, cell);
    for (int i = 0; i < mf_row_length(&raw->cells.rows, cell); i++) {
        if (mf_place_of(vertices[i], vertices, i) >= 0)
            return mf_raw_mesh_blame(
                raw, cell, "is degenerate: it has the same node twice; mesh it again", error);
        if (mf_row_length(&neighbours->vertex_cells, vertices[i]) > MAX_CELLS_AT_VERTEX)
            return mf_raw_mesh_blame(raw, cell, "shares one node with 1000 cells or more", error);
    }
    return true;
}

static void link_side(mf_neighbours *neighbours, mf_side side, mf_side beyond)
{
    mf_index k = neighbours->across.start[side.cell] + side.face;
    neighbours->across.item[k] = beyond.cell;
    neighbours->facing[k] = (unsigned char)beyond.face;
}

static bool link_to_later_cells(mf_neighbours *neighbours, mf_index cell, mf_error *error)
{
    const mf_raw_mesh *raw = neighbours->raw;
    const mf_shape *shape = mf_raw_mesh_shape(raw, cell);
    for (int face = 0; face < shape->n_faces; face++) {
        if (mf_row(&neighbours->across, cell)[face] >= 0)
            continue;
        mf_index vertices[MF_MAX_FACE_VERTICES];
        int count = mf_shape_face(shape, face, mf_row(&raw->cells.rows, cell), vertices);
        mf_side side = {cell, face}, beyond = mf_next_side(neighbours, vertices, count, cell);
        if (beyond.cell < 0)
            continue;
        mf_side third = mf_next_side(neighbours, vertices, count, beyond.cell);
        if (third.cell >= 0)
            return mf_raw_mesh_blame(raw, third.cell,
                                     "has a face that two other cells share already; look for "
                                     "parts of the geometry that overlap",
                                     error);
        link_side(neighbours, side, beyond);
        link_side(neighbours, beyond, side);
    }
    return true;
}

bool mf_neighbours_find(mf_neighbours *neighbours, const mf_raw_mesh *raw, mf_error *error)
{
    mf_index n_cells = raw->cells.count;
    mf_index *start = mf_alloc((size_t)n_cells + 1, sizeof *start);
    for (mf_index c = 0; c < n_cells; c++)
        start[c + 1] = start[c] + mf_raw_mesh_shape(raw, c)->n_faces;
    *neighbours = (mf_neighbours){
        .raw = raw,
        .vertex_cells = mf_adjacency_transpose(&raw->cells.rows, n_cells, raw->n_vertices),
        .across = {start, mf_alloc(start[n_cells], sizeof(mf_index))},
        .facing = mf_alloc(start[n_cells], sizeof *neighbours->facing)};
    for (mf_index k = 0; k < start[n_cells]; k++)
        neighbours->across.item[k] = -1;

    for (mf_index c = 0; c < n_cells; c++)
        if (!check_vertices(neighbours, c, error))
            return false;
    for (mf_index c = 0; c < n_cells; c++)
        if (!link_to_later_cells(neighbours, c, error))
            return false;
    return true;
}

void mf_neighbours_free(mf_neighbours *neighbours)
{
    mf_adjacency_free(&neighbours->vertex_cells);
    mf_adjacency_free(&neighbours->across);
    free(neighbours->facing);
}
