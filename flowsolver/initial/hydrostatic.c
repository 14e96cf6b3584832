/* A level is a set of points at one elevation, and its parent the next level towards the datum. The
 * Darcy flux between the two vanishes when
 *
 *     p = p_parent - g (z - z_parent) (rho + rho_parent) / 2.
 *
 * The densities depend on p, so this is solved by Picard iteration, with all levels flashed
 * together. Over a height H the error falls as (g H drho/dp)^k / k!.
 *
 * Where a column crosses the saturation curve there may be no root: with the liquid's density a
 * level's pressure is that of a vapour, and the other way round, so the iteration oscillates. That
 * step then uses the parent's density alone, which leaves both phases at rest. A column that would
 * need this twice has a two-phase zone, not a contact, and fails. */
#include "flowsolver/initial/hydrostatic.h"

#include "protocol/base/memory.h"

enum { PLAIN_ITERATIONS = 12, ITERATION_LIMIT = 100 };

/* Relative changes of p: rounding, and the most that the flash's own noise can explain. */
static const double rounding = 4e-15, noise = 1e-9;

typedef struct {
    double volume; /* of the points that have a state */
    double density, change;
    bool oscillates; /* between two pressures, so that only its parent's density is used */
    bool beyond_oscillation;
} level_state;

static void average_densities(const mf_state_points *points, const mf_index *level_of,
                              level_state *states)
{
    for (size_t k = 0; k < points->count; k++) {
        const mf_state_point *point = &points->point[k];
        if (level_of[k] < 0 || point->failure || point->density == 0)
            continue;
        level_state *level = &states[level_of[k]];
        double volume = points->model->grid->volume[point->cell];
        /* A running mean, which is exact where the points agree. */
        level->volume += volume;
        level->density += (point->density - level->density) * (volume / level->volume);
    }
}

/* Returns the largest relative change of p. A level without a state takes its parent's density. */
static double integrate(mf_column_level *levels, level_state *states, size_t n_levels,
                        double gravity, bool late)
{
    double largest = 0;
    for (size_t k = 0; k < n_levels; k++) {
        if (levels[k].parent < 0)
            continue;
        const mf_column_level *parent = &levels[levels[k].parent];
        double before = states[levels[k].parent].density;
        if (states[k].volume == 0)
            states[k].density = before;
        double rise = levels[k].elevation - parent->elevation;
        double own = states[k].oscillates ? before : states[k].density;
        double p = parent->p - gravity * rise * (own + before) / 2;
        double change = fabs(p - levels[k].p) / fmax(fabs(p), fabs(parent->p));
        const level_state *last = &states[levels[k].parent];
        states[k].beyond_oscillation = last->oscillates || last->beyond_oscillation;
        states[k].oscillates |= late && !states[k].beyond_oscillation && change > noise &&
                                change > 0.9 * states[k].change && last->change < change / 1000;
        states[k].change = change;
        largest = fmax(largest, change);
        levels[k].p = p;
    }
    return largest;
}

static void request_flashes(mf_state_points *points, const mf_index *level_of,
                            const mf_column_level *levels, bool roots)
{
    for (size_t k = 0; k < points->count; k++) {
        mf_state_point *point = &points->point[k];
        if (level_of[k] < 0)
            continue;
        point->wants_flash = (levels[level_of[k]].parent < 0) == roots;
        point->p = levels[level_of[k]].p;
        if (roots)
            point->density = 0;
    }
}

bool mf_hydrostatic_solve(mf_state_points *points, const mf_index *level_of,
                          mf_column_level *levels, size_t n_levels, mf_pool *pool, mf_error *error)
{
    level_state *states = mf_alloc(n_levels, sizeof *states);
    double before = INFINITY;
    bool ok = true, converged = false;
    for (int iteration = 0; ok && !converged && iteration < ITERATION_LIMIT; iteration++) {
        request_flashes(points, level_of, levels, iteration == 0);
        ok = mf_points_flash(points, pool, error);
        for (size_t k = 0; k < n_levels; k++)
            states[k].volume = states[k].density = 0;
        average_densities(points, level_of, states);
        double change = integrate(levels, states, n_levels, points->model->gravity,
                                  iteration >= PLAIN_ITERATIONS);
        converged =
            iteration > 0 && (change <= rounding || (change < noise && change > before / 2));
        before = change;
    }
    for (size_t k = 0; !converged && k < points->count; k++)
        if (level_of[k] >= 0 && states[level_of[k]].change >= noise && !points->point[k].failure)
            points->point[k].failure = MF_POINT_NOT_CONVERGED;
    free(states);
    return ok;
}
