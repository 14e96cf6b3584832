/* From an outline to a mesh: cells are put in order, then vertices and faces are numbered as the
 * cells first reach them. */
#include "flowsolver/base/vector.h"
#include "flowsolver/grid/mesh/geometry.h"
#include "flowsolver/grid/mesh/neighbours.h"
#include "flowsolver/grid/mesh/raw_mesh.h"
#include "flowsolver/grid/ordering.h"
#include "protocol/base/memory.h"

/* Returns each outline cell's place in the mesh. */
static mf_index *order_cells(mf_mesh *mesh, mf_outline *outline, const mf_neighbours *neighbours)
{
    mf_index *order = mf_alloc(mesh->n_cells, sizeof *order);
    if (outline->well_ordered) {
        for (mf_index c = 0; c < mesh->n_cells; c++)
            order[c] = c;
    } else {
        mf_index pieces = mf_order_by_bandwidth(&neighbours->across, mesh->n_cells, order);
        if (pieces > 1)
            mf_outline_note(outline,
                            "the mesh is in %d pieces, and nothing flows between them; parts that "
                            "should touch must share their nodes (in gmsh: Coherence)",
                            pieces);
    }
    mf_index *place = mf_alloc(mesh->n_cells, sizeof *place);
    mesh->file_index = mf_alloc(mesh->n_cells, sizeof *mesh->file_index);
    for (mf_index c = 0; c < mesh->n_cells; c++) {
        mesh->file_index[c] = order[c];
        place[order[c]] = c;
    }
    free(order);
    return place;
}

/* Vertices that no cell uses are left out. */
static void copy_cells(mf_mesh *mesh, const mf_outline *outline)
{
    const mf_adjacency *cells = &outline->cells.rows;
    mf_index *number = mf_alloc(outline->n_vertices, sizeof *number); /* from 1 */
    mf_index *start = mf_alloc((size_t)mesh->n_cells + 1, sizeof *start);
    mf_index *item = mf_alloc(cells->start[mesh->n_cells], sizeof *item), used = 0;
    mesh->vertex = mf_alloc(outline->n_vertices, sizeof *mesh->vertex);
    for (mf_index c = 0; c < mesh->n_cells; c++) {
        mf_global_index source = mesh->file_index[c];
        for (mf_index k = cells->start[source]; k < cells->start[source + 1]; k++) {
            mf_index v = cells->item[k];
            if (!number[v]) {
                mf_add_scaled(mesh->vertex[mesh->n_vertices], 1, outline->vertex[v]);
                number[v] = ++mesh->n_vertices;
            }
            item[used++] = number[v] - 1;
        }
        start[c + 1] = used;
    }
    mesh->cell_vertices = (mf_adjacency){start, item};
    free(number);
}

static void count_faces(mf_mesh *mesh, const mf_adjacency *across)
{
    mf_index n_sides = across->start[mesh->n_cells], n_boundary = 0;
    for (mf_index k = 0; k < n_sides; k++)
        n_boundary += across->item[k] < 0;
    mesh->n_interior_faces = (n_sides - n_boundary) / 2;
    mesh->n_faces = mesh->n_interior_faces + n_boundary;
    mesh->face_cells = mf_alloc(mesh->n_faces, sizeof *mesh->face_cells);
    mf_index *start = mf_alloc((size_t)mesh->n_cells + 1, sizeof *start);
    for (mf_index c = 0; c < mesh->n_cells; c++)
        start[c + 1] = start[c] + mf_cell_shape(mesh, c)->n_faces;
    mesh->cell_faces = (mf_adjacency){start, mf_alloc(n_sides, sizeof(mf_index))};
}

/* Numbers either the interior or the boundary faces, on from those in `faces`. */
static void number_faces(mf_mesh *mesh, const mf_neighbours *neighbours, const mf_index *place,
                         bool interior, mf_row_list *faces)
{
    for (mf_index c = 0; c < mesh->n_cells; c++) {
        const mf_shape *shape = mf_cell_shape(mesh, c);
        for (int face = 0; face < shape->n_faces; face++) {
            mf_index k = neighbours->across.start[mesh->file_index[c]] + face;
            mf_index other =
                neighbours->across.item[k] < 0 ? -1 : place[neighbours->across.item[k]];
            if (interior ? other < c : other >= 0)
                continue;
            mf_index f = faces->count, vertices[MF_MAX_FACE_VERTICES];
            int count = mf_shape_face(shape, face, mf_row(&mesh->cell_vertices, c), vertices);
            mf_row_list_add(faces, vertices, count);
            mesh->face_cells[f][0] = c;
            mesh->face_cells[f][1] = other;
            mf_row(&mesh->cell_faces, c)[face] = f;
            if (interior)
                mf_row(&mesh->cell_faces, other)[neighbours->facing[k]] = f;
        }
    }
}

static mf_index face_of_facet(const mf_mesh *mesh, const mf_neighbours *neighbours,
                              const mf_index *place, mf_index facet)
{
    const mf_adjacency *facets = &neighbours->outline->facets.rows;
    mf_side side =
        mf_next_side(neighbours, mf_row(facets, facet), mf_row_length(facets, facet), -1);
    return side.cell < 0 ? -1 : mf_row(&mesh->cell_faces, place[side.cell])[side.face];
}

static void take_groups(mf_mesh *mesh, mf_outline *outline, const mf_neighbours *neighbours,
                        const mf_index *place)
{
    mesh->groups = outline->groups;
    mesh->n_groups = outline->n_groups;
    outline->groups = NULL;
    outline->n_groups = 0;
    for (int g = 0; g < mesh->n_groups; g++) {
        mf_group *group = &mesh->groups[g];
        mf_index kept = 0;
        for (mf_index i = 0; i < group->count; i++) {
            mf_index member = group->of_cells
                                  ? place[group->members[i]]
                                  : face_of_facet(mesh, neighbours, place, group->members[i]);
            if (member >= 0)
                group->members[kept++] = member;
        }
        if (kept < group->count)
            mf_outline_note(outline, "%d elements of group '%s' touch no cell and are left out",
                            group->count - kept, group->name);
        group->count = mf_sort_unique(group->members, kept);
    }
}

static mf_mesh *connect_cells(mf_outline *outline, const mf_neighbours *neighbours)
{
    mf_mesh *mesh = mf_alloc(1, sizeof *mesh);
    mesh->dimension = outline->dimension;
    mesh->radial = outline->radial;
    mesh->rectilinear = outline->rectilinear;
    mesh->n_global_cells = mesh->n_owned = mesh->n_cells = outline->cells.count;
    mf_index *place = order_cells(mesh, outline, neighbours);
    copy_cells(mesh, outline);
    count_faces(mesh, &neighbours->across);
    mf_row_list faces = {0};
    number_faces(mesh, neighbours, place, true, &faces);
    number_faces(mesh, neighbours, place, false, &faces);
    mesh->face_vertices = faces.rows;
    take_groups(mesh, outline, neighbours, place);
    mesh->notes = outline->notes ? outline->notes : mf_value_new(MF_LIST);
    outline->notes = NULL;
    free(place);
    return mesh;
}

mf_mesh *mf_mesh_build(mf_outline *outline, double transverse, mf_error *error)
{
    mf_neighbours neighbours;
    mf_mesh *mesh = mf_neighbours_find(&neighbours, outline, error)
                        ? connect_cells(outline, &neighbours)
                        : NULL;
    mf_neighbours_free(&neighbours);
    if (!mesh)
        return NULL;
    mesh->transverse = transverse;
    if (mf_mesh_measure(mesh, outline, error))
        return mesh;
    mf_mesh_free(mesh);
    return NULL;
}
