/* From a file's contents to a raw mesh: the elements of the highest dimension are the cells. */
#include <math.h>
#include <string.h>

#include "flowsolver/grid/gmsh/contents.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

/* A mesh thinner than this share of its extent is plane. */
static const double flatness = 1e-9;

static bool same_corners(const mf_adjacency *rows, mf_index row, const mf_index *corners, int count)
{
    if (mf_row_length(rows, row) != count)
        return false;
    for (int i = 0; i < count; i++)
        if (mf_place_of(corners[i], mf_row(rows, row), count) < 0 ||
            mf_place_of(mf_row(rows, row)[i], corners, count) < 0)
            return false;
    return true;
}

/* Version 2 repeats an element for each of its groups. Returns the cell of every element. */
static mf_index *add_cells(const mf_msh_elements *elements, mf_raw_mesh *raw)
{
    const mf_adjacency *rows = &elements->corners.rows;
    mf_index count = elements->corners.count;
    mf_index *cell_of = mf_alloc(count, sizeof *cell_of);
    /* The cells so far, counted from 1, in a chain for each lowest corner. */
    mf_index *latest = mf_alloc(raw->n_vertices, sizeof *latest);
    mf_index *earlier = mf_alloc((size_t)count + 1, sizeof *earlier);
    raw->line = mf_alloc(count, sizeof *raw->line);
    for (mf_index e = 0; e < count; e++) {
        const mf_index *corners = mf_row(rows, e);
        mf_index n_corners = mf_row_length(rows, e), lowest = corners[0];
        for (int i = 1; i < n_corners; i++)
            lowest = corners[i] < lowest ? corners[i] : lowest;
        mf_index cell = latest[lowest];
        while (cell && !same_corners(&raw->cells.rows, cell - 1, corners, n_corners))
            cell = earlier[cell];
        if (!cell) {
            raw->line[raw->cells.count] = elements->line[e];
            mf_row_list_add(&raw->cells, corners, n_corners);
            cell = raw->cells.count;
            earlier[cell] = latest[lowest];
            latest[lowest] = cell;
        }
        cell_of[e] = cell - 1;
    }
    free(latest);
    free(earlier);
    return cell_of;
}

/* A group without a name goes by its number. A tag's sign is only an orientation. */
static mf_group *group_of(const mf_msh *msh, int dimension, int64_t tag, mf_raw_mesh *raw)
{
    char number[MF_NUMBER_SIZE] = "";
    mf_append(number, sizeof number, "%lld", llabs(tag));
    const char *name = number;
    for (size_t i = 0; i < msh->n_names; i++)
        if (msh->names[i].dimension == dimension && msh->names[i].tag == llabs(tag) &&
            *msh->names[i].name)
            name = msh->names[i].name;
    return mf_raw_mesh_group(raw, name, dimension == raw->dimension);
}

static void add_run(const mf_msh_run *run, const mf_index *cell_of, mf_group *group)
{
    for (mf_index e = run->first; e < run->end; e++)
        mf_group_add(group, group->of_cells ? cell_of[e] : e);
}

/* By bisection, since some files have an entity for every cell. */
static size_t first_membership(const mf_msh *msh, int dimension, int64_t entity)
{
    size_t low = 0, high = msh->n_memberships;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const mf_msh_membership *at = &msh->memberships[middle];
        if (at->dimension < dimension || (at->dimension == dimension && at->entity < entity))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void add_groups(const mf_msh *msh, int dimension, const mf_index *cell_of, mf_raw_mesh *raw)
{
    for (size_t i = 0; i < msh->n_names; i++)
        if (msh->names[i].dimension == dimension)
            group_of(msh, dimension, msh->names[i].tag, raw);
    for (size_t r = 0; r < msh->elements[dimension].n_runs; r++) {
        const mf_msh_run *run = &msh->elements[dimension].runs[r];
        if (msh->version == 2 && run->tag != 0)
            add_run(run, cell_of, group_of(msh, dimension, run->tag, raw));
        for (size_t i = first_membership(msh, dimension, run->tag); i < msh->n_memberships; i++) {
            const mf_msh_membership *membership = &msh->memberships[i];
            if (membership->dimension != dimension || membership->entity != run->tag)
                break;
            add_run(run, cell_of, group_of(msh, dimension, membership->group, raw));
        }
    }
}

/* The last axis along which the cells have no extent, or -1. */
static int flat_axis(const mf_raw_mesh *raw)
{
    const mf_adjacency *cells = &raw->cells.rows;
    const double *origin = raw->vertex[cells->item[0]];
    double reach[3] = {0};
    for (mf_index k = 0; k < cells->start[raw->cells.count]; k++)
        for (int axis = 0; axis < 3; axis++)
            reach[axis] = fmax(reach[axis], fabs(raw->vertex[cells->item[k]][axis] - origin[axis]));
    int axis = 2;
    while (axis >= 0 && reach[axis] > flatness * (reach[0] + reach[1] + reach[2]))
        axis--;
    return axis;
}

static bool lay_flat(const mf_msh *msh, mf_raw_mesh *raw, mf_error *error)
{
    int flat = flat_axis(raw);
    if (flat < 0)
        return mf_fail(error, MF_BAD_INPUT,
                       "%s: it has only surface elements, and they are not in the xy, xz or yz "
                       "plane; for a 3D mesh, add a Physical Volume and mesh with gmsh -3",
                       raw->name);
    if (msh->has_volumes)
        mf_raw_mesh_note(raw, "its geometry has a volume, but it has only surface elements and is "
                              "taken as 2D; for 3D, add a Physical Volume and mesh with gmsh -3");
    if (flat < 2)
        mf_raw_mesh_note(raw, "the mesh is drawn in the %cz-plane; its %s", "yx"[flat],
                         flat == 1 ? "z is called y here" : "y and z are called x and y here");
    for (mf_index v = 0; v < raw->n_vertices; v++) {
        for (int axis = flat; axis < 2; axis++)
            raw->vertex[v][axis] = raw->vertex[v][axis + 1];
        raw->vertex[v][2] = 0;
    }
    return true;
}

bool mf_msh_to_raw_mesh(const mf_msh *msh, mf_raw_mesh *raw, mf_error *error)
{
    if (!msh->has_elements)
        return mf_fail(error, MF_BAD_INPUT,
                       "%s: it has no elements; it is truncated, or its geometry has no surface "
                       "or was not meshed (gmsh -2)",
                       raw->name);
    int dimension = msh->elements[3].corners.count ? 3 : 2;
    const mf_msh_elements *cells = &msh->elements[dimension];
    if (cells->corners.count == 0)
        return mf_fail(error, MF_BAD_INPUT,
                       "%s: it has only boundary elements and no cells; gmsh saves only what is in "
                       "a physical group, so add a Physical Surface and mesh with gmsh -2",
                       raw->name);
    raw->dimension = dimension;
    raw->n_vertices = (mf_index)msh->n_nodes;
    raw->vertex = mf_alloc(msh->n_nodes, sizeof *raw->vertex);
    for (size_t v = 0; v < msh->n_nodes; v++)
        memcpy(raw->vertex[v], msh->nodes[v].position, sizeof *raw->vertex);

    mf_index *cell_of = add_cells(cells, raw);
    const mf_row_list *facets = &msh->elements[dimension - 1].corners;
    for (mf_index e = 0; e < facets->count; e++)
        mf_row_list_add(&raw->facets, mf_row(&facets->rows, e), mf_row_length(&facets->rows, e));
    add_groups(msh, dimension, cell_of, raw);
    add_groups(msh, dimension - 1, cell_of, raw);
    free(cell_of);
    if (cells->curved)
        mf_raw_mesh_note(raw, "the cells are of higher order; only their corners are used");
    return dimension == 3 || lay_flat(msh, raw, error);
}
