#include "flowsolver/initial/equilibria.h"

#include <string.h>

#include "flowsolver/initial/search.h"
#include "protocol/base/digest.h"
#include "protocol/base/memory.h"

/* Searches in flight at once, which bounds their memory. */
enum { MOST_SEARCHES = 1 << 16, SLOTS = 2 * MOST_SEARCHES };

static const mf_flash_options tight = {1e-11, 200, MF_METHOD_FAST};

typedef struct {
    mf_state_points *points;
    const mf_fluid_info *fluid;
    size_t count, n_rows;
    mf_search *searches;
    size_t *first_point; /* the first point of each search */
    size_t *pending;     /* the searches of this round */
    uint32_t *slots;     /* a hash table of searches, counted from 1 */
    uint32_t *search_of; /* the search of each point, likewise */
    double *numbers;
} search_batch;

enum { KEY_SIZE = 4 + MF_MAX_COMPONENTS + MF_MAX_PHASES };

/* All that a point's result depends on. Returns its size in bytes. */
static size_t hash_key(const search_batch *work, size_t k, double key[KEY_SIZE])
{
    const mf_state_point *point = &work->points->point[k];
    size_t given = (size_t)(work->fluid->n_components + work->fluid->n_phases) * sizeof(double);
    key[0] = point->kind;
    key[1] = point->kind == MF_BY_T_S ? 0 : point->p;
    key[2] = point->kind == MF_BY_P_H || point->kind == MF_BY_P_S ? 0 : point->T;
    key[3] = point->kind == MF_BY_P_H ? point->h : 0;
    memcpy(key + 4, mf_point_given(work->points, k), given);
    return 4 * sizeof(double) + given;
}

static void open_search(search_batch *work, size_t k)
{
    const mf_state_point *point = &work->points->point[k];
    size_t n = (size_t)work->fluid->n_components;
    double *numbers = work->numbers + work->count * (n + work->n_rows);
    const double *given = mf_point_given(work->points, k);
    memcpy(numbers, given, n * sizeof *given);
    mf_search *search = &work->searches[work->count];
    *search = (mf_search){.kind = point->kind,
                          .T_wanted = point->T,
                          .s_wanted = given + n,
                          .p = point->p,
                          .h = point->h,
                          .z = numbers,
                          .properties = numbers + n};
    mf_search_start(search, work->fluid);
    work->first_point[work->count++] = k;
}

static uint32_t search_for(search_batch *work, size_t k)
{
    double key[KEY_SIZE], other[KEY_SIZE];
    size_t size = hash_key(work, k, key);
    size_t slot = (mf_digest(MF_EMPTY_DIGEST, key, size) >> 20) % SLOTS;
    for (; work->slots[slot]; slot = (slot + 1) % SLOTS) {
        hash_key(work, work->first_point[work->slots[slot] - 1], other);
        if (memcmp((const char *)key, (const char *)other, size) == 0)
            return work->slots[slot];
    }
    open_search(work, k);
    return work->slots[slot] = (uint32_t)work->count;
}

static void fill(void *user, size_t first, const mf_batch *asked)
{
    const search_batch *work = user;
    for (size_t k = 0, n = asked->count; k < n; k++) {
        const mf_search *search = &work->searches[work->pending[first + k]];
        asked->array[MF_STATE][MF_X_P * n + k] = search->p;
        asked->array[MF_STATE][MF_X_H * n + k] = search->T > 0 ? 0 : search->h;
        for (int i = 1; i < work->fluid->n_components; i++)
            asked->array[MF_STATE][(size_t)(MF_X_Z + i - 1) * n + k] = search->z[i];
        asked->array[MF_HOLD][k] = search->T;
    }
}

static void take(void *user, size_t first, const mf_batch *result)
{
    const search_batch *work = user;
    for (size_t k = 0, n = result->count; k < n; k++) {
        mf_search *search = &work->searches[work->pending[first + k]];
        const double *outcome = result->array[MF_OUTCOME] + k;
        double sum = search->h = outcome[MF_OUTCOME_H * n];
        for (size_t row = 0; row < work->n_rows; row++)
            sum += search->properties[row] = result->array[MF_VALUE][row * n + k];
        mf_search_advance(search, work->fluid,
                          outcome[MF_OUTCOME_STATUS * n] == MF_CELL_OK && isfinite(sum));
    }
}

static bool run_searches(search_batch *work, mf_pool *pool, mf_error *error)
{
    mf_flash_job job = {.options = tight,
                        .holds = true,
                        .wanted = MF_WANT(MF_VALUE),
                        .fill = fill,
                        .take = take,
                        .user = work};
    do {
        job.count = 0;
        for (size_t k = 0; k < work->count; k++)
            if (!work->searches[k].done)
                work->pending[job.count++] = k;
    } while (job.count > 0 && mf_pool_run(pool, &job, 1, error));
    return job.count == 0;
}

/* The mean of the phases' mass densities, weighted by rho k_r / mu: under a pressure gradient of
 * this times g no net mass flows. If no phase is mobile, the mean by saturation. */
static double flowing_density(const mf_search *search, const mf_model *model, mf_index cell)
{
    const mf_fluid_info *fluid = model->fluid;
    double weighted = 0, total_mobility = 0, bulk = 0;
    for (int phase = 0; phase < fluid->n_phases; phase++) {
        double s = mf_search_property(search, fluid, phase, MF_PHASE_S), rho = 0, derivative = 0;
        if (!(s > 0))
            continue;
        for (int i = 0; i < fluid->n_components; i++)
            rho += mf_search_property(search, fluid, phase, MF_PHASE_X + i) * fluid->molar_mass[i];
        rho *= mf_search_property(search, fluid, phase, MF_PHASE_RHO);
        if (s >= 1)
            return rho;
        double k_r =
            mf_relative_permeability_at(mf_curves_of(&model->curves, cell), phase, s, &derivative);
        double mobility = rho * k_r / mf_search_property(search, fluid, phase, MF_PHASE_MU);
        weighted += mobility * rho;
        total_mobility += mobility;
        bulk += s * rho;
    }
    return total_mobility > 0 ? weighted / total_mobility : bulk;
}

static void store_result(const search_batch *work, const mf_search *search, size_t k)
{
    mf_state_point *point = &work->points->point[k];
    point->failure = search->failure;
    if (point->failure)
        return;
    point->p = search->p;
    point->h = search->h;
    if (point->kind == MF_BY_P_H || point->kind == MF_BY_P_S)
        point->T = search->properties[MF_ROW_T];
    point->density = flowing_density(search, work->points->model, point->cell);
    point->phases = 0;
    for (int phase = 0; phase < work->fluid->n_phases; phase++)
        if (mf_search_property(search, work->fluid, phase, MF_PHASE_S) > 0)
            point->phases |= 1U << phase;
    memcpy(mf_point_z(work->points, k), search->z,
           (size_t)work->fluid->n_components * sizeof *search->z);
}

/* Flashes the points from `*next` on, as many as need at most MOST_SEARCHES searches. */
static bool flash_batch(search_batch *work, size_t *next, mf_pool *pool, mf_error *error)
{
    mf_state_points *points = work->points;
    size_t first = *next, end = first;
    work->count = 0;
    memset(work->slots, 0, SLOTS * sizeof *work->slots);
    for (; end < points->count && work->count < MOST_SEARCHES; end++) {
        if (!points->point[end].wants_flash)
            continue;
        points->point[end].wants_flash = false;
        mf_point_check(points, end);
        if (!points->point[end].failure)
            work->search_of[end] = search_for(work, end);
    }
    *next = end;
    if (!run_searches(work, pool, error))
        return false;
    for (size_t k = first; k < end; k++)
        if (work->search_of[k])
            store_result(work, &work->searches[work->search_of[k] - 1], k);
    return true;
}

bool mf_points_flash(mf_state_points *points, mf_pool *pool, mf_error *error)
{
    const mf_fluid_info *fluid = points->model->fluid;
    size_t most = points->count < MOST_SEARCHES ? points->count : MOST_SEARCHES;
    size_t n_rows = mf_array_rows(fluid, MF_VALUE);
    search_batch work = {.points = points,
                         .fluid = fluid,
                         .n_rows = n_rows,
                         .searches = mf_alloc(most, sizeof *work.searches),
                         .first_point = mf_alloc(most, sizeof *work.first_point),
                         .pending = mf_alloc(most, sizeof *work.pending),
                         .slots = mf_alloc(SLOTS, sizeof *work.slots),
                         .search_of = mf_alloc(points->count, sizeof *work.search_of),
                         .numbers =
                             mf_alloc(most * (fluid->n_components + n_rows), sizeof(double))};
    bool ok = true;
    for (size_t next = 0; ok && next < points->count;)
        ok = flash_batch(&work, &next, pool, error);
    free(work.searches);
    free(work.first_point);
    free(work.pending);
    free(work.slots);
    free(work.search_of);
    free(work.numbers);
    return ok;
}
