/* The pressure is integrated over the elevations of all centroids, the grid's top and bottom, and
 * steps from there to a datum outside: from the datum to the nearest of these, then up and down. So
 * neighbouring layers are one trapezoidal step apart wherever the datum lies, which is the discrete
 * equilibrium of the Darcy flux, and a boundary's column has the same pressures as the cells'. */
#include "flowsolver/initial/column.h"

#include "flowsolver/initial/hydrostatic.h"
#include "protocol/base/memory.h"

enum { MOST_STEPS_OUTSIDE = 1000, MOST_LAYERS = 10000 };

static const double step_outside = 10;      /* m */
static const double same_elevation = 1e-10; /* of the largest elevation */

typedef struct {
    mf_state_points *points;
    const mf_state_spec *outside;
    double extent[2];
    size_t n_elevations, n_levels;
    double *elevations; /* m, ascending */
    ptrdiff_t *nearest; /* for each elevation, the nearest of the points being equilibrated */
    bool *occupied;     /* whether one of those points lies there */
    mf_index *level_at; /* of each elevation that is in use */
    mf_column_level *levels;
    mf_index *level_of; /* of each point */
} column;

static int compare_reals(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static void list_elevations(column *c, double datum)
{
    const mf_grid *grid = c->points->model->grid;
    double *z = c->elevations = mf_alloc((size_t)grid->n_cells + 2 + MOST_STEPS_OUTSIDE, sizeof *z);
    size_t n = 0;
    mf_elevation_range(grid, c->extent);
    z[n++] = c->extent[0];
    z[n++] = c->extent[1];
    for (mf_index cell = 0; cell < grid->n_cells; cell++)
        z[n++] = mf_elevation(grid, grid->centroid[cell]);
    double gap = datum - fmin(fmax(datum, c->extent[0]), c->extent[1]);
    int steps = (int)fmin(ceil(fabs(gap) / step_outside), MOST_STEPS_OUTSIDE);
    for (int k = 0; k < steps; k++)
        z[n++] = datum - gap * k / steps;
    qsort(z, n, sizeof *z, compare_reals);
    double slack = same_elevation * fmax(fabs(c->extent[0]), fabs(c->extent[1]));
    c->n_elevations = 1;
    for (size_t k = 1; k < n; k++)
        if (z[k] - z[c->n_elevations - 1] > slack)
            z[c->n_elevations++] = z[k];
}

static size_t nearest_elevation(const column *c, double elevation)
{
    size_t r = mf_place_below(c->elevations, c->n_elevations, elevation);
    return r + (r + 1 < c->n_elevations &&
                c->elevations[r + 1] - elevation < elevation - c->elevations[r]);
}

static double elevation_of(const column *c, size_t point)
{
    return mf_elevation(c->points->model->grid, c->points->point[point].at);
}

/* Points of one level get exactly the same elevation, and so can share their flashes. */
static void occupy(column *c, size_t point)
{
    size_t r = nearest_elevation(c, elevation_of(c, point));
    c->points->point[point].at[c->points->model->grid->dimension - 1] = c->elevations[r];
    mf_point_evaluate(c->points, point);
    c->level_of[point] = (mf_index)r; /* until the elevations have their levels */
    c->nearest[r] = (ptrdiff_t)point;
    c->occupied[r] = true;
}

static void find_nearest_points(column *c)
{
    ptrdiff_t last = -1;
    for (size_t r = 0; r < c->n_elevations; r++)
        last = c->nearest[r] = c->occupied[r] ? c->nearest[r] : last;
    for (size_t r = c->n_elevations - 1; r-- > 0;) {
        ptrdiff_t below = c->nearest[r], above = c->nearest[r + 1];
        if (below < 0 || fabs(elevation_of(c, (size_t)above) - c->elevations[r]) <
                             c->elevations[r] - elevation_of(c, (size_t)below))
            c->nearest[r] = above;
    }
}

static mf_index add_level(column *c, double elevation, mf_index parent)
{
    c->levels[c->n_levels] = (mf_column_level){.elevation = elevation, .parent = parent};
    return (mf_index)c->n_levels++;
}

/* A level with no point still needs a density: it gets a copy of the nearest point. */
static void add_auxiliary_point(column *c, mf_index level, size_t r)
{
    mf_state_point like = c->points->point[c->nearest[r]];
    double elevation = c->levels[level].elevation;
    bool beyond = c->outside && (elevation < c->extent[0] || elevation > c->extent[1]);
    like.at[c->points->model->grid->dimension - 1] = elevation;
    c->level_of[mf_points_add(c->points, beyond ? *c->outside : like.spec, like.cell, like.at)] =
        level;
}

/* Adds levels from elevation `from`, which has one, to the last occupied one in that direction. */
static void extend_levels(column *c, ptrdiff_t from, int direction)
{
    ptrdiff_t last = direction > 0 ? (ptrdiff_t)c->n_elevations - 1 : 0;
    while (last != from && !c->occupied[last])
        last -= direction;
    /* On a grid without layers, most elevations that have no point can be skipped. */
    double least = c->n_elevations > MOST_LAYERS ? (c->extent[1] - c->extent[0]) / MOST_LAYERS : 0;
    mf_index level = c->level_at[from];
    for (ptrdiff_t r = from + direction; r != last + direction; r += direction) {
        if (!c->occupied[r] && fabs(c->elevations[r] - c->levels[level].elevation) < least)
            continue;
        level = c->level_at[r] = add_level(c, c->elevations[r], level);
        if (!c->occupied[r])
            add_auxiliary_point(c, level, (size_t)r);
    }
}

static void build_levels(column *c, const mf_profile *pressure)
{
    size_t n_points = c->points->count, anchor = nearest_elevation(c, pressure->datum);
    mf_index datum = add_level(c, pressure->datum, -1);
    c->levels[datum].p = pressure->value;
    add_auxiliary_point(c, datum, anchor);
    c->level_at[anchor] = add_level(c, c->elevations[anchor], datum);
    if (!c->occupied[anchor])
        add_auxiliary_point(c, c->level_at[anchor], anchor);
    extend_levels(c, (ptrdiff_t)anchor, 1);
    extend_levels(c, (ptrdiff_t)anchor, -1);
    for (size_t k = 0; k < n_points; k++)
        if (c->level_of[k] >= 0)
            c->level_of[k] = c->level_at[c->level_of[k]];
}

static void report_first_failure(const column *c)
{
    ptrdiff_t first = -1;
    for (size_t k = 0; k < c->points->count; k++)
        if (c->level_of[k] >= 0 && c->points->point[k].failure &&
            (first < 0 || c->level_of[k] < c->level_of[first]))
            first = (ptrdiff_t)k;
    if (first >= 0)
        mf_point_is_valid(c->points, (size_t)first);
}

bool mf_column_equilibrate(mf_state_points *points, size_t first, const mf_entry *entry,
                           const mf_state_spec *outside, mf_pool *pool, mf_error *error)
{
    column c = {.points = points, .outside = outside};
    size_t n_points = points->count, n_members = 0;
    list_elevations(&c, entry->p.datum);
    c.nearest = mf_alloc(c.n_elevations, sizeof *c.nearest);
    c.occupied = mf_alloc(c.n_elevations, sizeof *c.occupied);
    c.level_at = mf_alloc(c.n_elevations, sizeof *c.level_at);
    c.levels = mf_alloc(c.n_elevations + 1, sizeof *c.levels);
    c.level_of = mf_alloc(n_points + c.n_elevations + 1, sizeof *c.level_of);
    for (size_t k = 0; k < n_points; k++) {
        c.level_of[k] = -1;
        if (k >= first && points->point[k].spec.pressure == entry) {
            occupy(&c, k);
            n_members++;
        }
    }
    bool ok = true;
    if (n_members > 0) {
        find_nearest_points(&c);
        build_levels(&c, &entry->p);
        ok = mf_hydrostatic_solve(points, c.level_of, c.levels, c.n_levels, pool, error);
        report_first_failure(&c);
    }
    points->count = n_points;
    free(c.elevations);
    free(c.nearest);
    free(c.occupied);
    free(c.level_at);
    free(c.levels);
    free(c.level_of);
    return ok;
}
