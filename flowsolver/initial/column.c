/* The rungs of a column are the elevations of all centroids, the mesh's top and bottom, and steps
 * from there to a datum outside. The datum holds the nearest rung, and each rung the next. So
 * neighbouring layers are one trapezoid apart wherever the datum lies, and a boundary's column has
 * the same pressures as the cells'. */
#include "flowsolver/initial/column.h"

#include "flowsolver/initial/weight.h"
#include "protocol/base/memory.h"

enum { MOST_STEPS_OUTSIDE = 1000, MOST_LAYERS = 10000 };

static const double step_outside = 10;  /* m */
static const double same_level = 1e-10; /* of the largest elevation */

typedef struct {
    mf_sites *sites;
    const mf_recipe *outside;
    double extent[2];
    size_t n_rungs, n_levels;
    double *rungs;        /* ascending elevations */
    ptrdiff_t *nearest;   /* to each rung, of the sites that are being weighed */
    bool *occupied;       /* by one of those */
    mf_index *rung_level; /* of each rung that is in use */
    mf_level *levels;
    mf_index *level_of; /* each site */
} column;

static int compare_reals(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static void list_rungs(column *c, double datum)
{
    const mf_grid *grid = c->sites->model->grid;
    double *z = c->rungs = mf_alloc((size_t)grid->n_cells + 2 + MOST_STEPS_OUTSIDE, sizeof *z);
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
    double slack = same_level * fmax(fabs(c->extent[0]), fabs(c->extent[1]));
    c->n_rungs = 1;
    for (size_t k = 1; k < n; k++)
        if (z[k] - z[c->n_rungs - 1] > slack)
            z[c->n_rungs++] = z[k];
}

static size_t rung_at(const column *c, double elevation)
{
    size_t r = mf_place_below(c->rungs, c->n_rungs, elevation);
    return r + (r + 1 < c->n_rungs && c->rungs[r + 1] - elevation < elevation - c->rungs[r]);
}

static double elevation_of(const column *c, size_t site)
{
    return mf_elevation(c->sites->model->grid, c->sites->site[site].at);
}

/* Sites of one level get the very same elevation, and so can share their flashes. */
static void occupy(column *c, size_t site)
{
    size_t r = rung_at(c, elevation_of(c, site));
    c->sites->site[site].at[c->sites->model->grid->dimension - 1] = c->rungs[r];
    mf_site_evaluate(c->sites, site);
    c->level_of[site] = (mf_index)r; /* until the rungs have their levels */
    c->nearest[r] = (ptrdiff_t)site;
    c->occupied[r] = true;
}

static void find_nearest_sites(column *c)
{
    ptrdiff_t last = -1;
    for (size_t r = 0; r < c->n_rungs; r++)
        last = c->nearest[r] = c->occupied[r] ? c->nearest[r] : last;
    for (size_t r = c->n_rungs - 1; r-- > 0;) {
        ptrdiff_t below = c->nearest[r], above = c->nearest[r + 1];
        if (below < 0 || fabs(elevation_of(c, (size_t)above) - c->rungs[r]) <
                             c->rungs[r] - elevation_of(c, (size_t)below))
            c->nearest[r] = above;
    }
}

static mf_index add_level(column *c, double elevation, mf_index parent)
{
    c->levels[c->n_levels] = (mf_level){.elevation = elevation, .parent = parent};
    return (mf_index)c->n_levels++;
}

/* Gives a level that has no site one like the nearest. */
static void add_stand_in(column *c, mf_index level, size_t rung)
{
    mf_site like = c->sites->site[c->nearest[rung]];
    double elevation = c->levels[level].elevation;
    bool beyond = c->outside && (elevation < c->extent[0] || elevation > c->extent[1]);
    like.at[c->sites->model->grid->dimension - 1] = elevation;
    c->level_of[mf_sites_add(c->sites, beyond ? *c->outside : like.recipe, like.cell, like.at)] =
        level;
}

/* From the rung `from`, which has its level, to the last occupied one in that direction. */
static void climb(column *c, ptrdiff_t from, int direction)
{
    ptrdiff_t last = direction > 0 ? (ptrdiff_t)c->n_rungs - 1 : 0;
    while (last != from && !c->occupied[last])
        last -= direction;
    /* On a mesh without layers, rungs that are only passed through need not be so dense. */
    double least = c->n_rungs > MOST_LAYERS ? (c->extent[1] - c->extent[0]) / MOST_LAYERS : 0;
    mf_index level = c->rung_level[from];
    for (ptrdiff_t r = from + direction; r != last + direction; r += direction) {
        if (!c->occupied[r] && fabs(c->rungs[r] - c->levels[level].elevation) < least)
            continue;
        level = c->rung_level[r] = add_level(c, c->rungs[r], level);
        if (!c->occupied[r])
            add_stand_in(c, level, (size_t)r);
    }
}

static void hang_levels(column *c, const mf_profile *pressure)
{
    size_t n_sites = c->sites->count, anchor = rung_at(c, pressure->datum);
    mf_index datum = add_level(c, pressure->datum, -1);
    c->levels[datum].p = pressure->value;
    add_stand_in(c, datum, anchor);
    c->rung_level[anchor] = add_level(c, c->rungs[anchor], datum);
    if (!c->occupied[anchor])
        add_stand_in(c, c->rung_level[anchor], anchor);
    climb(c, (ptrdiff_t)anchor, 1);
    climb(c, (ptrdiff_t)anchor, -1);
    for (size_t k = 0; k < n_sites; k++)
        if (c->level_of[k] >= 0)
            c->level_of[k] = c->rung_level[c->level_of[k]];
}

static void report_first_trouble(const column *c)
{
    ptrdiff_t first = -1;
    for (size_t k = 0; k < c->sites->count; k++)
        if (c->level_of[k] >= 0 && c->sites->site[k].trouble &&
            (first < 0 || c->level_of[k] < c->level_of[first]))
            first = (ptrdiff_t)k;
    if (first >= 0)
        mf_site_is_fine(c->sites, (size_t)first);
}

bool mf_column_weigh(mf_sites *sites, size_t first, const mf_entry *entry, const mf_recipe *outside,
                     mf_pool *pool, mf_error *error)
{
    column c = {.sites = sites, .outside = outside};
    size_t n_sites = sites->count, n_members = 0;
    list_rungs(&c, entry->p.datum);
    c.nearest = mf_alloc(c.n_rungs, sizeof *c.nearest);
    c.occupied = mf_alloc(c.n_rungs, sizeof *c.occupied);
    c.rung_level = mf_alloc(c.n_rungs, sizeof *c.rung_level);
    c.levels = mf_alloc(c.n_rungs + 1, sizeof *c.levels);
    c.level_of = mf_alloc(n_sites + c.n_rungs + 1, sizeof *c.level_of);
    for (size_t k = 0; k < n_sites; k++) {
        c.level_of[k] = -1;
        if (k >= first && sites->site[k].recipe.pressure == entry) {
            occupy(&c, k);
            n_members++;
        }
    }
    bool ok = true;
    if (n_members > 0) {
        find_nearest_sites(&c);
        hang_levels(&c, &entry->p);
        ok = mf_weigh_levels(sites, c.level_of, c.levels, c.n_levels, pool, error);
        report_first_trouble(&c);
    }
    sites->count = n_sites;
    free(c.rungs);
    free(c.nearest);
    free(c.occupied);
    free(c.rung_level);
    free(c.levels);
    free(c.level_of);
    return ok;
}
