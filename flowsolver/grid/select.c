#include "flowsolver/grid/select.h"

#include <float.h>
#include <string.h>

#include "flowsolver/base/vector.h"
#include "flowsolver/grid/mesh/mesh.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/settings.h"

/* Tolerance for comparing positions: a mesher's coordinates are off by about 1e-11 of the size. */
static double slack_of(const mf_bounds *box)
{
    double diagonal[3];
    mf_subtract(box->high, box->low, diagonal);
    return 1e-10 * sqrt(mf_dot(diagonal, diagonal)) +
           16 * DBL_EPSILON * sqrt(mf_dot(box->high, box->high));
}

static void diagnose_with_extent(const mf_grid *grid, mf_value *value, const char *fault)
{
    mf_bounds box = mf_grid_bounds(grid);
    char low[MF_POINT_TEXT_SIZE], high[MF_POINT_TEXT_SIZE];
    mf_diagnose(value, "%s; the mesh reaches from %s to %s", fault,
                mf_point_text(box.low, grid->dimension, low),
                mf_point_text(box.high, grid->dimension, high));
}

static bool read_interval(const mf_grid *grid, mf_value *interval, int axis, mf_bounds *box)
{
    if (axis >= grid->dimension) {
        mf_diagnose(interval, "a %dD mesh has no %s axis%s", grid->dimension, interval->key,
                    grid->dimension == 2 ? "; its axes are x and y, in whichever plane it was drawn"
                                         : "");
    } else if (interval->kind != MF_LIST || interval->count != 2) {
        mf_diagnose(interval, "expected two lengths, such as [33 m, 67 m]");
    } else {
        box->low[axis] = mf_as_number(interval->items[0], MF_LENGTH, MF_ANY);
        box->high[axis] = mf_as_number(interval->items[1], MF_LENGTH, MF_ANY);
        if (box->low[axis] > box->high[axis])
            mf_diagnose(interval, "the lower end must come first");
    }
    return mf_is_valid(interval);
}

static bool holds(const mf_bounds *box, const double point[3], double slack)
{
    for (int axis = 0; axis < 3; axis++)
        if (point[axis] < box->low[axis] - slack || point[axis] > box->high[axis] + slack)
            return false;
    return true;
}

static mf_index select_box(const mf_grid *grid, mf_value *where, mf_entity entity, mf_index *chosen)
{
    mf_bounds box = mf_grid_bounds(grid);
    double slack = slack_of(&box);
    bool sound = true;
    for (int axis = 0; axis < (grid->radial ? 2 : 3); axis++) {
        mf_value *interval = mf_get(where, mf_axis_name(grid->radial, axis));
        if (interval && !read_interval(grid, interval, axis, &box))
            sound = false;
    }
    if (!sound)
        return 0;
    bool of_cells = entity == MF_CELLS;
    mf_index count = 0, end = of_cells ? grid->n_cells : grid->n_connections;
    for (mf_index i = of_cells ? 0 : grid->n_interior; i < end; i++)
        if (holds(&box, of_cells ? grid->centroid[i] : grid->connection_centre[i], slack) &&
            (of_cells || grid->area[i] > 0))
            chosen[count++] = i;
    if (count == 0)
        diagnose_with_extent(grid, where,
                             of_cells ? "this box holds no cell's centre"
                                      : "this box holds no boundary face's centre");
    return count;
}

static const mf_group *find_group(const mf_grid *grid, const char *name, bool of_cells)
{
    for (int g = 0; g < grid->n_groups; g++)
        if (grid->groups[g].of_cells == of_cells && strcmp(grid->groups[g].name, name) == 0)
            return &grid->groups[g];
    return NULL;
}

static void diagnose_group(const mf_grid *grid, mf_value *where, const char *name, bool of_cells)
{
    const char *kind = of_cells ? "cells" : "faces";
    char present[1024] = "";
    for (int g = 0; g < grid->n_groups; g++)
        if (grid->groups[g].of_cells == of_cells)
            mf_append(present, sizeof present, "%s'%s'", *present ? ", " : "",
                      grid->groups[g].name);
    if (!*present)
        mf_append(present, sizeof present, "none, so give a box such as {%s: [0 m, 10 m]}",
                  mf_axis_name(grid->radial, 0));
    if (find_group(grid, name, !of_cells))
        mf_diagnose(where, "'%s' is a group of %s; the mesh's groups of %s are: %s", name,
                    of_cells ? "faces" : "cells", kind, present);
    else
        mf_diagnose(where, "the mesh has no group '%s'; its groups of %s are: %s", name, kind,
                    present);
}

static mf_index select_group(const mf_grid *grid, mf_value *where, mf_entity entity,
                             mf_index *chosen)
{
    const char *name = mf_as_text(where);
    const mf_group *group = find_group(grid, name, entity == MF_CELLS);
    char place[MF_POINT_TEXT_SIZE];
    if (!group) {
        diagnose_group(grid, where, name, entity == MF_CELLS);
    } else if (group->count == 0) {
        mf_diagnose(where,
                    "the mesh's group '%s' is empty; groups lose their elements in format 2.2 with "
                    "SaveAll, and in 4.1 without $Entities, so have gmsh save with "
                    "Mesh.MshFileVersion = 4.1",
                    name);
    } else if (!group->of_cells && group->members[0] < grid->n_interior) {
        mf_diagnose(
            where, "group '%s' is not all on the boundary: its face at %s is interior", name,
            mf_point_text(grid->connection_centre[group->members[0]], grid->dimension, place));
    } else if (!group->of_cells && grid->area[group->members[0]] == 0) {
        mf_diagnose(where,
                    "'%s' is the axis, which has no area: start the rings above 0 m, or put a well "
                    "in the first",
                    name);
    } else {
        memcpy(chosen, group->members, group->count * sizeof *chosen);
        return group->count;
    }
    return 0;
}

mf_index *mf_grid_select(const mf_grid *grid, mf_value *where, mf_entity entity, mf_index *count)
{
    mf_index most = entity == MF_CELLS ? grid->n_cells : grid->n_connections - grid->n_interior;
    mf_index *chosen = mf_alloc(most, sizeof *chosen);
    *count = 0;
    if (!where)
        return chosen;
    if (where->kind == MF_MAP)
        *count = select_box(grid, where, entity, chosen);
    else if (where->kind == MF_LIST || where->kind == MF_NULL)
        mf_diagnose(where, "expected a group's name, or a box such as {x: [33 m, 67 m]}");
    else
        *count = select_group(grid, where, entity, chosen);
    return chosen;
}

/* Whether the point is on the inner side of all the cell's faces. */
static bool cell_holds(const mf_grid *grid, mf_index cell, const double point[3], double slack)
{
    for (mf_index k = grid->cell_connections.start[cell];
         k < grid->cell_connections.start[cell + 1]; k++) {
        mf_index f = grid->cell_connections.item[k];
        double offset[3];
        mf_subtract(point, grid->connection_centre[f], offset);
        double height = mf_dot(offset, grid->normal[f]);
        if ((grid->connection_cells[f][0] == cell ? height : -height) > slack)
            return false;
    }
    return true;
}

static double distance_to(const mf_grid *grid, mf_index cell, const double point[3])
{
    double offset[3];
    mf_subtract(point, grid->centroid[cell], offset);
    return sqrt(mf_dot(offset, offset));
}

static mf_index nearest_cell(const mf_grid *grid, const double point[3], double slack)
{
    double least = INFINITY;
    for (mf_index c = 0; c < grid->n_cells; c++)
        least = fmin(least, distance_to(grid, c, point));
    mf_index nearest = -1;
    for (mf_index c = 0; c < grid->n_cells; c++)
        if (distance_to(grid, c, point) <= least + slack &&
            (nearest < 0 || grid->file_index[c] < grid->file_index[nearest]))
            nearest = c;
    return nearest;
}

mf_index mf_grid_locate(const mf_grid *grid, mf_value *at)
{
    if (mf_as_list(at) != (size_t)grid->dimension) {
        mf_diagnose(at, "expected %d coordinate%s, as the mesh is %dD", grid->dimension,
                    grid->dimension > 1 ? "s" : "", grid->dimension);
        return -1;
    }
    double point[3] = {0};
    for (int axis = 0; axis < grid->dimension; axis++)
        point[axis] = mf_as_number(at->items[axis], MF_LENGTH, MF_ANY);
    if (!mf_is_valid(at))
        return -1;
    mf_bounds box = mf_grid_bounds(grid);
    double slack = slack_of(&box);
    if (!grid->mesh)
        return nearest_cell(grid, point, slack);
    for (mf_index c = 0; c < grid->n_cells; c++)
        if (cell_holds(grid, c, point, slack))
            return grid->mesh->rectilinear ? c : nearest_cell(grid, point, slack);
    diagnose_with_extent(grid, at, "this point lies outside every cell");
    return -1;
}
