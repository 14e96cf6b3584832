#include "flowsolver/flux/regions.h"

#include <math.h>

#include "flowsolver/flux/schemes.h"
#include "protocol/base/memory.h"

/* Each region's cells, then its boundary points. */
static mf_adjacency list_points(const mf_regions *regions, const mf_grid *grid)
{
    mf_index n_vertices = grid->mesh->n_vertices, count = 0;
    const mf_index *face_start = grid->mesh->face_vertices.start;
    mf_index *start = mf_alloc((size_t)n_vertices + 1, sizeof *start);
    mf_index *points = mf_alloc(regions->cells.start[n_vertices] + face_start[grid->n_connections] -
                                    face_start[grid->n_interior],
                                sizeof *points);
    for (mf_index v = 0; v < n_vertices; v++) {
        for (mf_index k = regions->cells.start[v]; k < regions->cells.start[v + 1]; k++)
            points[count++] = regions->cells.item[k];
        for (mf_index k = regions->faces.start[v]; k < regions->faces.start[v + 1]; k++)
            if (regions->faces.item[k] >= grid->n_interior)
                points[count++] = mf_boundary_point(grid, regions->faces.item[k]);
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

static bool is_in_layered_stencil(const mf_grid *grid, mf_index face, mf_index point)
{
    const mf_index *cells = grid->connection_cells[face];
    if (fabs(grid->normal[face][2]) > 0.5)
        return point == cells[0] ||
               point == (cells[1] < 0 ? mf_boundary_point(grid, face) : cells[1]);
    const double *at = point < grid->n_cells
                           ? grid->centroid[point]
                           : grid->connection_centre[grid->n_interior + point - grid->n_cells];
    double middle = grid->connection_centre[face][2];
    double half_height =
        fabs(grid->mesh->vertex[*mf_row(&grid->mesh->face_vertices, face)][2] - middle);
    return fabs(at[2] - middle) < half_height / 2;
}

static mf_adjacency join_points(const mf_regions *regions, const mf_grid *grid,
                                const mf_adjacency *points, bool layered)
{
    size_t room = MF_MAX_FACE_VERTICES * ((size_t)regions->most_cells + regions->most_faces);
    mf_index *work = mf_alloc(2 * room, sizeof *work);
    mf_row_list stencil = {0};
    for (mf_index f = 0; f < grid->n_connections; f++) {
        mf_index *joined = work, *spare = work + room, count = 0;
        for (mf_index k = grid->mesh->face_vertices.start[f];
             k < grid->mesh->face_vertices.start[f + 1]; k++) {
            mf_index v = grid->mesh->face_vertices.item[k], *before = joined;
            count = merge(before, count, mf_row(points, v), mf_row_length(points, v), spare);
            joined = spare;
            spare = before;
        }
        mf_index kept = 0;
        for (mf_index i = 0; i < count; i++)
            if (!layered || is_in_layered_stencil(grid, f, joined[i]))
                joined[kept++] = joined[i];
        mf_row_list_add(&stencil, joined, kept);
    }
    free(work);
    return stencil.rows;
}

/* Returns the next region's slots. */
static mf_local_index *fill_slots(mf_local_index *slot, const mf_regions *regions, mf_index v,
                                  const mf_adjacency *points, const mf_adjacency *stencil)
{
    for (mf_index k = regions->faces.start[v]; k < regions->faces.start[v + 1]; k++) {
        const mf_index *row = mf_row(stencil, regions->faces.item[k]);
        mf_index place = 0, last = mf_row_length(stencil, regions->faces.item[k]) - 1;
        for (mf_index p = points->start[v]; p < points->start[v + 1]; p++) {
            while (place < last && row[place] < points->item[p])
                place++;
            *slot++ = (mf_local_index)(row[place] == points->item[p] ? place : MF_LEFT_OUT);
        }
    }
    return slot;
}

static void find_slots(mf_regions *regions, const mf_grid *grid, const mf_adjacency *points,
                       const mf_adjacency *stencil)
{
    size_t total = 0;
    regions->first_slot = mf_alloc(regions->n_batches, sizeof *regions->first_slot);
    for (mf_index batch = 0; batch < regions->n_batches; batch++) {
        regions->first_slot[batch] = total;
        for (mf_index v = batch * MF_REGIONS_PER_BATCH; v < mf_batch_end(grid, batch); v++)
            total += (size_t)mf_row_length(&regions->faces, v) * mf_row_length(points, v);
    }
    regions->slots = mf_alloc(total, sizeof *regions->slots);
#pragma omp parallel for if (regions->n_batches > 1)
    for (mf_index batch = 0; batch < regions->n_batches; batch++) {
        mf_local_index *slot = regions->slots + regions->first_slot[batch];
        for (mf_index v = batch * MF_REGIONS_PER_BATCH; v < mf_batch_end(grid, batch); v++)
            slot = fill_slots(slot, regions, v, points, stencil);
    }
}

/* Sets `barred` to `batch` for the colour of each earlier batch that shares a face with it. */
static void bar_colours(const mf_regions *regions, const mf_grid *grid, mf_index batch,
                        const mf_index *colour_of, mf_index *barred)
{
    const mf_adjacency *faces = &regions->faces, *vertices = &grid->mesh->face_vertices;
    mf_index first = batch * MF_REGIONS_PER_BATCH;
    for (mf_index k = faces->start[first]; k < faces->start[mf_batch_end(grid, batch)]; k++)
        for (mf_index i = 0; i < mf_row_length(vertices, faces->item[k]); i++) {
            mf_index v = mf_row(vertices, faces->item[k])[i];
            if (v < first)
                barred[colour_of[v / MF_REGIONS_PER_BATCH]] = batch;
        }
}

/* Greedy colouring: each batch takes the first colour that it can. */
static void colour_batches(mf_regions *regions, const mf_grid *grid)
{
    mf_index count = regions->n_batches, *barred = mf_alloc(count, sizeof *barred);
    mf_adjacency colour_of = {mf_alloc((size_t)count + 1, sizeof(mf_index)),
                              mf_alloc(count, sizeof(mf_index))};
    regions->n_colours = 1;
    for (mf_index batch = 0; batch < count; batch++) {
        bar_colours(regions, grid, batch, colour_of.item, barred);
        mf_index colour = 0;
        while (colour < batch && barred[colour] == batch)
            colour++;
        colour_of.item[batch] = colour;
        colour_of.start[batch + 1] = batch + 1;
        regions->n_colours += colour == regions->n_colours;
    }
    regions->colours = mf_adjacency_transpose(&colour_of, count, regions->n_colours);
    mf_adjacency_free(&colour_of);
    free(barred);
}

static void find_corners(mf_regions *regions, const mf_grid *grid)
{
    regions->corners =
        mf_alloc(regions->cells.start[grid->mesh->n_vertices], sizeof *regions->corners);
    for (mf_index v = 0; v < grid->mesh->n_vertices; v++) {
        const mf_index *faces = mf_row(&regions->faces, v);
        for (mf_index k = regions->cells.start[v]; k < regions->cells.start[v + 1]; k++) {
            mf_index cell = regions->cells.item[k];
            for (int s = 0, found = 0; found < grid->dimension; s++)
                if (grid->connection_cells[faces[s]][0] == cell ||
                    grid->connection_cells[faces[s]][1] == cell)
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

void mf_regions_build(mf_regions *regions, const mf_grid *grid, bool layered, mf_adjacency *stencil)
{
    regions->cells =
        mf_adjacency_transpose(&grid->mesh->cell_vertices, grid->n_cells, grid->mesh->n_vertices);
    regions->faces = mf_adjacency_transpose(&grid->mesh->face_vertices, grid->n_connections,
                                            grid->mesh->n_vertices);
    regions->most_cells = longest_row(&regions->cells, grid->mesh->n_vertices);
    regions->most_faces = longest_row(&regions->faces, grid->mesh->n_vertices);
    regions->n_batches = (grid->mesh->n_vertices + MF_REGIONS_PER_BATCH - 1) / MF_REGIONS_PER_BATCH;
    colour_batches(regions, grid);
    find_corners(regions, grid);
    mf_adjacency points = list_points(regions, grid);
    *stencil = join_points(regions, grid, &points, layered);
    find_slots(regions, grid, &points, stencil);
    mf_adjacency_free(&points);
}

void mf_regions_free(mf_regions *regions)
{
    mf_adjacency_free(&regions->cells);
    mf_adjacency_free(&regions->faces);
    free(regions->corners);
    free(regions->slots);
    free(regions->first_slot);
    mf_adjacency_free(&regions->colours);
}
