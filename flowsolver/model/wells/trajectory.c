/* A segment a + t (b - a) lies in a cell for those t at which it is behind all the cell's faces. */
#include "flowsolver/model/wells/trajectory.h"

#include "flowsolver/base/vector.h"
#include "flowsolver/grid/mesh/mesh.h"
#include "flowsolver/grid/select.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

/* As fractions of a segment: the noise in a mesher's coordinates, and the shortest piece that is
 * kept. */
static const double rounding = 1e-9, sliver = 1e-7;

typedef struct {
    mf_index cell;
    double enter, leave;
} passage;

typedef struct {
    mf_crossing *items;
    size_t count, capacity;
} crossings;

void mf_cell_extent(const mf_grid *grid, mf_index cell, int axis, double extent[2])
{
    extent[0] = INFINITY;
    extent[1] = -INFINITY;
    const mf_adjacency *corners = &grid->mesh->cell_vertices;
    for (mf_index k = corners->start[cell]; k < corners->start[cell + 1]; k++) {
        extent[0] = fmin(extent[0], grid->mesh->vertex[corners->item[k]][axis]);
        extent[1] = fmax(extent[1], grid->mesh->vertex[corners->item[k]][axis]);
    }
}

double mf_inner_radius(const mf_grid *grid)
{
    return mf_grid_bounds(grid).low[0];
}

static bool read_point(const mf_grid *grid, mf_value *list, double point[3])
{
    if (mf_as_list(list) != (size_t)grid->dimension) {
        mf_diagnose(list, "expected %d coordinate%s, as the mesh is %dD", grid->dimension,
                    grid->dimension > 1 ? "s" : "", grid->dimension);
        return false;
    }
    for (int axis = 0; axis < grid->dimension; axis++)
        point[axis] = mf_as_number(list->items[axis], MF_LENGTH, MF_ANY);
    if (grid->radial && point[0] >= 0)
        point[0] = fmax(point[0], mf_inner_radius(grid));
    return mf_is_valid(list);
}

static mf_index locate(const mf_grid *grid, mf_value *at)
{
    double point[3] = {0};
    if (!read_point(grid, at, point))
        return -1;
    mf_value *moved = mf_value_reals(point, (size_t)grid->dimension);
    mf_index cell = mf_grid_locate(grid, moved);
    if (cell < 0)
        mf_diagnose(at, "%s", moved->diagnostic);
    mf_value_free(moved);
    return cell;
}

mf_index *mf_cells_at_or_where(const mf_grid *grid, mf_value *at, mf_value *where, mf_index *count)
{
    if (!at)
        return mf_grid_select(grid, where, MF_CELLS, count);
    mf_index *cell = mf_alloc(1, sizeof *cell);
    *cell = locate(grid, at);
    *count = *cell >= 0;
    return cell;
}

static passage clip(const mf_grid *grid, mf_index cell, const double a[3], const double span[3],
                    double slack)
{
    passage inside = {cell, 0, 1};
    for (mf_index k = grid->cell_connections.start[cell];
         k < grid->cell_connections.start[cell + 1]; k++) {
        mf_index face = grid->cell_connections.item[k];
        double outwards = grid->connection_cells[face][0] == cell ? 1 : -1, offset[3];
        mf_subtract(a, grid->connection_centre[face], offset);
        double height = outwards * mf_dot(offset, grid->normal[face]);
        double rise = outwards * mf_dot(span, grid->normal[face]);
        if (height <= slack && height + rise <= slack)
            continue;
        if (rise > 0)
            inside.leave = fmin(inside.leave, -height / rise);
        else
            inside.enter = rise < 0 ? fmax(inside.enter, -height / rise) : 1;
    }
    return inside;
}

/* The passage that continues from t, or else the next to begin; NULL at the end. */
static const passage *next_passage(const mf_grid *grid, const passage *passages, size_t count,
                                   double t)
{
    const passage *best = NULL;
    for (const passage *it = passages; it < passages + count; it++) {
        if (it->leave <= t + sliver)
            continue;
        double lead = best ? fmax(best->enter, t) - fmax(it->enter, t) : 1;
        if (!best || lead > sliver ||
            (lead > -sliver && grid->file_index[it->cell] < grid->file_index[best->cell]))
            best = it;
    }
    return best;
}

static void trace_segment(const mf_grid *grid, const double a[3], const double b[3],
                          crossings *found)
{
    double span[3];
    mf_subtract(b, a, span);
    double length = sqrt(mf_dot(span, span));
    double slack = rounding * (length + 1e-3 * sqrt(mf_dot(a, a)));
    passage *passages = mf_alloc((size_t)grid->n_cells, sizeof *passages);
    size_t count = 0;
    for (mf_index cell = 0; length > 0 && cell < grid->n_cells; cell++) {
        passages[count] = clip(grid, cell, a, span, slack);
        count += passages[count].leave > passages[count].enter + sliver;
    }
    double t = 0;
    const passage *it = NULL;
    while ((it = next_passage(grid, passages, count, t))) {
        mf_crossing piece = {.cell = it->cell};
        mf_add_scaled(piece.span, it->leave - fmax(it->enter, t), span);
        found->items = mf_grow(found->items, &found->capacity, found->count + 1, sizeof piece);
        found->items[found->count++] = piece;
        t = it->leave;
    }
    free(passages);
}

mf_crossing *mf_trace_path(const mf_grid *grid, mf_value *path, size_t *count)
{
    size_t n_points = mf_as_list(path);
    double(*points)[3] = mf_alloc(n_points, sizeof *points);
    if (!grid->mesh)
        mf_diagnose(path, "needs a grid with vertices; give the well's cells by at or where");
    else if (n_points < 2 || path->items[0]->kind != MF_LIST)
        mf_diagnose(path, "expected two or more points, each a list of coordinates");
    for (size_t k = 0; !path->diagnostic && k < n_points; k++)
        read_point(grid, path->items[k], points[k]);
    crossings found = {0};
    for (size_t k = 1; k < n_points && mf_is_valid(path); k++)
        trace_segment(grid, points[k - 1], points[k], &found);
    if (found.count == 0 && mf_is_valid(path))
        mf_diagnose(path, "passes through no cell");
    free((void *)points);
    *count = found.count;
    return found.items;
}
