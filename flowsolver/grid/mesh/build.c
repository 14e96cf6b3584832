/* From a raw mesh to a grid with its mesh: cells are reordered, then vertices and faces are
 * numbered as the cells first reach them. */
#include "flowsolver/base/vector.h"
#include "flowsolver/grid/mesh/geometry.h"
#include "flowsolver/grid/mesh/neighbours.h"
#include "flowsolver/grid/mesh/raw_mesh.h"
#include "flowsolver/grid/ordering.h"
#include "protocol/base/memory.h"

/* Returns each raw cell's index in the grid. */
static mf_index *order_cells(mf_grid *grid, mf_raw_mesh *raw, const mf_neighbours *neighbours)
{
    mf_index *order = mf_alloc(grid->n_cells, sizeof *order);
    if (raw->well_ordered) {
        for (mf_index c = 0; c < grid->n_cells; c++)
            order[c] = c;
    } else {
        mf_index pieces = mf_order_by_bandwidth(&neighbours->across, grid->n_cells, order);
        if (pieces > 1)
            mf_raw_mesh_note(raw,
                             "the mesh is in %d pieces, and nothing flows between them; parts that "
                             "should touch must share their nodes (in gmsh: Coherence)",
                             pieces);
    }
    mf_index *place = mf_alloc(grid->n_cells, sizeof *place);
    grid->file_index = mf_alloc(grid->n_cells, sizeof *grid->file_index);
    for (mf_index c = 0; c < grid->n_cells; c++) {
        grid->file_index[c] = order[c];
        place[order[c]] = c;
    }
    free(order);
    return place;
}

/* Vertices that no cell uses are left out. */
static void copy_cells(mf_grid *grid, const mf_raw_mesh *raw)
{
    const mf_adjacency *cells = &raw->cells.rows;
    mf_index *number = mf_alloc(raw->n_vertices, sizeof *number); /* from 1 */
    mf_index *start = mf_alloc((size_t)grid->n_cells + 1, sizeof *start);
    mf_index *item = mf_alloc(cells->start[grid->n_cells], sizeof *item), used = 0;
    grid->mesh->vertex = mf_alloc(raw->n_vertices, sizeof *grid->mesh->vertex);
    for (mf_index c = 0; c < grid->n_cells; c++) {
        mf_global_index source = grid->file_index[c];
        for (mf_index k = cells->start[source]; k < cells->start[source + 1]; k++) {
            mf_index v = cells->item[k];
            if (!number[v]) {
                mf_add_scaled(grid->mesh->vertex[grid->mesh->n_vertices], 1, raw->vertex[v]);
                number[v] = ++grid->mesh->n_vertices;
            }
            item[used++] = number[v] - 1;
        }
        start[c + 1] = used;
    }
    grid->mesh->cell_vertices = (mf_adjacency){start, item};
    free(number);
}

static void count_faces(mf_grid *grid, const mf_adjacency *across)
{
    mf_index n_sides = across->start[grid->n_cells], n_boundary = 0;
    for (mf_index k = 0; k < n_sides; k++)
        n_boundary += across->item[k] < 0;
    grid->n_interior = (n_sides - n_boundary) / 2;
    grid->n_connections = grid->n_interior + n_boundary;
    grid->connection_cells = mf_alloc(grid->n_connections, sizeof *grid->connection_cells);
    mf_index *start = mf_alloc((size_t)grid->n_cells + 1, sizeof *start);
    for (mf_index c = 0; c < grid->n_cells; c++)
        start[c + 1] = start[c] + mf_cell_shape(grid, c)->n_faces;
    grid->cell_connections = (mf_adjacency){start, mf_alloc(n_sides, sizeof(mf_index))};
}

/* Numbers either the interior or the boundary faces, on from those in `faces`. */
static void number_faces(mf_grid *grid, const mf_neighbours *neighbours, const mf_index *place,
                         bool interior, mf_row_list *faces)
{
    for (mf_index c = 0; c < grid->n_cells; c++) {
        const mf_shape *shape = mf_cell_shape(grid, c);
        for (int face = 0; face < shape->n_faces; face++) {
            mf_index k = neighbours->across.start[grid->file_index[c]] + face;
            mf_index other =
                neighbours->across.item[k] < 0 ? -1 : place[neighbours->across.item[k]];
            if (interior ? other < c : other >= 0)
                continue;
            mf_index f = faces->count, vertices[MF_MAX_FACE_VERTICES];
            int count = mf_shape_face(shape, face, mf_row(&grid->mesh->cell_vertices, c), vertices);
            mf_row_list_add(faces, vertices, count);
            grid->connection_cells[f][0] = c;
            grid->connection_cells[f][1] = other;
            mf_row(&grid->cell_connections, c)[face] = f;
            if (interior)
                mf_row(&grid->cell_connections, other)[neighbours->facing[k]] = f;
        }
    }
}

static mf_index face_of_facet(const mf_grid *grid, const mf_neighbours *neighbours,
                              const mf_index *place, mf_index facet)
{
    const mf_adjacency *facets = &neighbours->raw->facets.rows;
    mf_side side =
        mf_next_side(neighbours, mf_row(facets, facet), mf_row_length(facets, facet), -1);
    return side.cell < 0 ? -1 : mf_row(&grid->cell_connections, place[side.cell])[side.face];
}

static void take_groups(mf_grid *grid, mf_raw_mesh *raw, const mf_neighbours *neighbours,
                        const mf_index *place)
{
    grid->groups = raw->groups;
    grid->n_groups = raw->n_groups;
    raw->groups = NULL;
    raw->n_groups = 0;
    for (int g = 0; g < grid->n_groups; g++) {
        mf_group *group = &grid->groups[g];
        mf_index kept = 0;
        for (mf_index i = 0; i < group->count; i++) {
            mf_index member = group->of_cells
                                  ? place[group->members[i]]
                                  : face_of_facet(grid, neighbours, place, group->members[i]);
            if (member >= 0)
                group->members[kept++] = member;
        }
        if (kept < group->count)
            mf_raw_mesh_note(raw, "%d elements of group '%s' touch no cell and are left out",
                             group->count - kept, group->name);
        group->count = mf_sort_unique(group->members, kept);
    }
}

static mf_grid *connect_cells(mf_raw_mesh *raw, const mf_neighbours *neighbours)
{
    mf_grid *grid = mf_alloc(1, sizeof *grid);
    grid->mesh = mf_alloc(1, sizeof *grid->mesh);
    grid->dimension = raw->dimension;
    grid->radial = raw->radial;
    grid->mesh->rectilinear = raw->rectilinear;
    grid->n_global_cells = grid->n_owned = grid->n_cells = raw->cells.count;
    mf_index *place = order_cells(grid, raw, neighbours);
    copy_cells(grid, raw);
    count_faces(grid, &neighbours->across);
    mf_row_list faces = {0};
    number_faces(grid, neighbours, place, true, &faces);
    number_faces(grid, neighbours, place, false, &faces);
    grid->mesh->face_vertices = faces.rows;
    take_groups(grid, raw, neighbours, place);
    grid->notes = raw->notes ? raw->notes : mf_value_new(MF_LIST);
    raw->notes = NULL;
    free(place);
    return grid;
}

mf_grid *mf_grid_from_mesh(mf_raw_mesh *raw, double transverse, mf_error *error)
{
    mf_neighbours neighbours;
    mf_grid *grid =
        mf_neighbours_find(&neighbours, raw, error) ? connect_cells(raw, &neighbours) : NULL;
    mf_neighbours_free(&neighbours);
    if (!grid)
        return NULL;
    grid->mesh->transverse = transverse;
    if (mf_mesh_measure(grid, raw, error))
        return grid;
    mf_grid_free(grid);
    return NULL;
}
