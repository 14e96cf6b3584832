/* Nothing flows between a level and its parent when
 *
 *     p = p_parent - g (z - z_parent) (rho + rho_parent) / 2.
 *
 * The densities depend on p, so all levels are flashed together and the sums are taken again until
 * they stand still. Like Picard's iteration, the error falls as (g H drho/dp)^k / k!.
 *
 * Where a column crosses its boiling curve there may be no root: as a liquid a level would have too
 * low a pressure for one, and as a vapour too high. Its parent's phase then fills the gap between
 * them, which leaves both phases at rest. A column that would need this twice has no contact, but a
 * zone of two phases. */
#include "flowsolver/initial/weight.h"

#include "protocol/base/memory.h"

enum { PATIENCE = 12, SWEEP_LIMIT = 100 };

/* Relative changes of p: rounding, and the most that the flash's own noise can explain. */
static const double rounding = 4e-15, noise = 1e-9;

typedef struct {
    double volume; /* of the sites that have a state */
    double density, change;
    bool swings; /* between two pressures, so that only its parent's density counts */
    bool past_swing;
} load;

static void sum_loads(const mf_sites *sites, const mf_index *level_of, load *loads)
{
    for (size_t k = 0; k < sites->count; k++) {
        const mf_site *site = &sites->site[k];
        if (level_of[k] < 0 || site->trouble || site->density == 0)
            continue;
        load *level = &loads[level_of[k]];
        double volume = sites->model->grid->volume[site->cell];
        /* A running mean, which is exact where the sites agree. */
        level->volume += volume;
        level->density += (site->density - level->density) * (volume / level->volume);
    }
}

/* Returns the largest change. A level without a state goes on with its parent's density. */
static double integrate(mf_level *levels, load *loads, size_t n_levels, double gravity, bool late)
{
    double largest = 0;
    for (size_t k = 0; k < n_levels; k++) {
        if (levels[k].parent < 0)
            continue;
        const mf_level *parent = &levels[levels[k].parent];
        double before = loads[levels[k].parent].density;
        if (loads[k].volume == 0)
            loads[k].density = before;
        double rise = levels[k].elevation - parent->elevation;
        double own = loads[k].swings ? before : loads[k].density;
        double p = parent->p - gravity * rise * (own + before) / 2;
        double change = fabs(p - levels[k].p) / fmax(fabs(p), fabs(parent->p));
        const load *last = &loads[levels[k].parent];
        loads[k].past_swing = last->swings || last->past_swing;
        loads[k].swings |= late && !loads[k].past_swing && change > noise &&
                           change > 0.9 * loads[k].change && last->change < change / 1000;
        loads[k].change = change;
        largest = fmax(largest, change);
        levels[k].p = p;
    }
    return largest;
}

static void ask(mf_sites *sites, const mf_index *level_of, const mf_level *levels, bool roots)
{
    for (size_t k = 0; k < sites->count; k++) {
        mf_site *site = &sites->site[k];
        if (level_of[k] < 0)
            continue;
        site->wants_flash = (levels[level_of[k]].parent < 0) == roots;
        site->p = levels[level_of[k]].p;
        if (roots)
            site->density = 0;
    }
}

bool mf_weigh_levels(mf_sites *sites, const mf_index *level_of, mf_level *levels, size_t n_levels,
                     mf_pool *pool, mf_error *error)
{
    load *loads = mf_alloc(n_levels, sizeof *loads);
    double before = INFINITY;
    bool ok = true, still = false;
    for (int sweep = 0; ok && !still && sweep < SWEEP_LIMIT; sweep++) {
        ask(sites, level_of, levels, sweep == 0);
        ok = mf_sites_flash(sites, pool, error);
        for (size_t k = 0; k < n_levels; k++)
            loads[k].volume = loads[k].density = 0;
        sum_loads(sites, level_of, loads);
        double change =
            integrate(levels, loads, n_levels, sites->model->gravity, sweep >= PATIENCE);
        still = sweep > 0 && (change <= rounding || (change < noise && change > before / 2));
        before = change;
    }
    for (size_t k = 0; !still && k < sites->count; k++)
        if (level_of[k] >= 0 && loads[level_of[k]].change >= noise && !sites->site[k].trouble)
            sites->site[k].trouble = MF_SITE_RESTLESS;
    free(loads);
    return ok;
}
