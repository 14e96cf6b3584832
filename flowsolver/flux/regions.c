#include "flowsolver/flux/regions.h"

#include "flowsolver/flux/schemes.h"
#include "protocol/base/memory.h"

/* Each region's cells, then its boundary points. */
static mf_adjacency list_points(const mf_regions *regions, const mf_mesh *mesh)
{
    mf_index n_vertices = mesh->n_vertices, count = 0;
    const mf_index *face_start = mesh->face_vertices.start;
    mf_index *start = mf_alloc((size_t)n_vertices + 1, sizeof *start);
    mf_index *points = mf_alloc(regions->cells.start[n_vertices] + face_start[mesh->n_faces] -
                                    face_start[mesh->n_interior_faces],
                                sizeof *points);
    for (mf_index v = 0; v < n_vertices; v++) {
        for (mf_index k = regions->cells.start[v]; k < regions->cells.start[v + 1]; k++)
            points[count++] = regions->cells.item[k];
        for (mf_index k = regions->faces.start[v]; k < regions->faces.start[v + 1]; k++)
            if (regions->faces.item[k] >= mesh->n_interior_faces)
                points[count++] = mf_boundary_point(mesh, regions->faces.item[k]);
        start[v + 1] = count;
    }
    return (mf_adjacency){start, points};
}

/* The union of two ascending lists. Returns its length. */
static mf_index merge(const mf_index *a, mf_index n_a, const mf_index *b, mf_index n_b,
                      mf_index *both)
{
    mf_index i = 0, j = 0, count = 0;
    while (i < n_a || j < n_b) {
        mf_index next = j == n_b || (i < n_a && a[i] < b[j]) ? a[i] : b[j];
        i += i < n_a && a[i] == next;
        j += j < n_b && b[j] == next;
        both[count++] = next;
    }
    return count;
}

static mf_adjacency join_points(const mf_regions *regions, const mf_mesh *mesh,
                                const mf_adjacency *points)
{
    size_t room = MF_MAX_FACE_VERTICES * ((size_t)regions->most_cells + regions->most_faces);
    mf_index *work = mf_alloc(2 * room, sizeof *work);
    mf_row_list stencil = {0};
    for (mf_index f = 0; f < mesh->n_faces; f++) {
        mf_index *joined = work, *spare = work + room, count = 0;
        for (mf_index k = mesh->face_vertices.start[f]; k < mesh->face_vertices.start[f + 1]; k++) {
            mf_index v = mesh->face_vertices.item[k], *before = joined;
            count = merge(before, count, mf_row(points, v), mf_row_length(points, v), spare);
            joined = spare;
            spare = before;
        }
        mf_row_list_add(&stencil, joined, count);
    }
    free(work);
    return stencil.rows;
}

static void find_slots(mf_regions *regions, const mf_mesh *mesh, const mf_adjacency *points,
                       const mf_adjacency *stencil)
{
    size_t total = 0;
    for (mf_index v = 0; v < mesh->n_vertices; v++)
        total += (size_t)mf_row_length(&regions->faces, v) * mf_row_length(points, v);
    mf_local_index *slot = regions->slots = mf_alloc(total, sizeof *slot);
    for (mf_index v = 0; v < mesh->n_vertices; v++)
        for (mf_index k = regions->faces.start[v]; k < regions->faces.start[v + 1]; k++) {
            const mf_index *row = mf_row(stencil, regions->faces.item[k]);
            mf_local_index place = 0;
            for (mf_index p = points->start[v]; p < points->start[v + 1]; p++) {
                while (row[place] != points->item[p])
                    place++;
                *slot++ = place;
            }
        }
}

static void find_corners(mf_regions *regions, const mf_mesh *mesh)
{
    regions->corners = mf_alloc(regions->cells.start[mesh->n_vertices], sizeof *regions->corners);
    for (mf_index v = 0; v < mesh->n_vertices; v++) {
        const mf_index *faces = mf_row(&regions->faces, v);
        for (mf_index k = regions->cells.start[v]; k < regions->cells.start[v + 1]; k++) {
            mf_index cell = regions->cells.item[k];
            for (int s = 0, found = 0; found < mesh->dimension; s++)
                if (mesh->face_cells[faces[s]][0] == cell || mesh->face_cells[faces[s]][1] == cell)
                    regions->corners[k].subface[found++] = (mf_local_index)s;
        }
    }
}

static int longest_row(const mf_adjacency *adjacency, mf_index n_rows)
{
    int longest = 0;
    for (mf_index row = 0; row < n_rows; row++)
        if (mf_row_length(adjacency, row) > longest)
            longest = mf_row_length(adjacency, row);
    return longest;
}

void mf_regions_build(mf_regions *regions, const mf_mesh *mesh, mf_adjacency *stencil)
{
    regions->cells = mf_adjacency_transpose(&mesh->cell_vertices, mesh->n_cells, mesh->n_vertices);
    regions->faces = mf_adjacency_transpose(&mesh->face_vertices, mesh->n_faces, mesh->n_vertices);
    regions->most_cells = longest_row(&regions->cells, mesh->n_vertices);
    regions->most_faces = longest_row(&regions->faces, mesh->n_vertices);
    find_corners(regions, mesh);
    mf_adjacency points = list_points(regions, mesh);
    *stencil = join_points(regions, mesh, &points);
    find_slots(regions, mesh, &points, stencil);
    mf_adjacency_free(&points);
}

void mf_regions_free(mf_regions *regions)
{
    mf_adjacency_free(&regions->cells);
    mf_adjacency_free(&regions->faces);
    free(regions->corners);
    free(regions->slots);
}
