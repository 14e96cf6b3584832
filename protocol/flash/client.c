#include "protocol/flash/client.h"

#include <math.h>
#include <string.h>

#include "protocol/base/clock.h"
#include "protocol/base/memory.h"
#include "protocol/flash/link.h"
#include "protocol/flash/packing.h"
#include "protocol/flash/plugins.h"
#include "protocol/settings/defaults.h"
#include "protocol/settings/settings.h"

enum {
    BLOCK = 64,            /* cells; workers solve whole blocks fastest */
    BATCH_BYTES = 1 << 22, /* for each thread; beyond it, transfer and work overlap less */
    PIECE = 72,            /* cells unpacked at a time: within the cache, and no power of two */
    NEAR_BATCH_BYTES = 3 << 19, /* on one host, where the cache counts more than round trips */
    BATCHES_PER_WORKER = 3,
    FLIGHTS_PER_WORKER = 3 /* one being solved, one waiting there, one on its way back */
};

/* A round trip costs some 0.2 ms whatever it carries, so a batch should be worth several. */
static const double SHORTEST_BATCH_SECONDS = 1e-3, LONGEST_BATCH_SECONDS = 1;
static const double TAIL_BATCH_SECONDS = 0.008;
static const double SECONDS_PER_BYTE = 1e-9;

struct mf_pool {
    mf_link link;
    mf_fluid_info info;
    mf_value *settings;
    mf_pool_costs costs;
    mf_unpacker unpacker;
    double cell_seconds; /* a worker's time per cell in the last run */
};

/* One call of mf_pool_run. */
typedef struct {
    const mf_flash_job *jobs;
    size_t n_jobs, job, first; /* the next cell to send */
    size_t batches, cells;     /* sent so far */
    double waiting, computing; /* seconds: of the client, and summed over the workers */
} progress;

/* The broker does not know the fluid's file and line, so they are added to its refusal here. */
static void blame_backend(const mf_value *fluid, const char *plugin, mf_error *error)
{
    mf_value *copy = mf_value_copy(fluid);
    mf_value *blamed = mf_find(copy, "backend"), *libraries[MF_MAX_PLUGINS];
    for (size_t i = plugin ? mf_fluid_libraries(copy, libraries) : 0; i-- > 0;)
        if (strcmp(mf_plugin_name(libraries[i]->text), plugin) == 0)
            blamed = libraries[i];
    mf_diagnose(blamed ? blamed : copy, "%s", error->text);
    mf_settings_validate(copy, error);
    mf_value_free(copy);
}

static bool open_fluid(mf_pool *pool, mf_message *reply, mf_error *error)
{
    mf_link *link = &pool->link;
    mf_flight *flight = mf_link_start(link, "open");
    mf_put(flight->message.header, "fluid", mf_value_copy(link->fluid));
    mf_put(flight->message.header, "sources", mf_value_sources(link->fluid));
    mf_link_send(link, flight);
    if (!mf_link_await(link, "opened", reply, error)) {
        if (strcmp(mf_find_text(reply->header, "reason", ""), "no_backend") == 0)
            blame_backend(link->fluid, mf_find_text(reply->header, "plugin", NULL), error);
        return false;
    }
    const mf_value *settings = mf_find_kind(reply->header, "settings", MF_MAP);
    pool->settings = mf_value_copy(settings ? settings : link->fluid);
    mf_defaults_read(pool->settings, link->fluid, mf_find(reply->header, "defaults"));
    return mf_fluid_info_read(mf_find(reply->header, "info"), &pool->info, error);
}

mf_pool *mf_pool_open(void *context, const mf_pool_options *options, const mf_value *fluid,
                      mf_error *error)
{
    mf_keep_freed_memory();
    mf_pool *pool = mf_alloc(1, sizeof *pool);
    mf_message reply = {0};
    bool ok = mf_link_open(&pool->link, context, options, fluid, error) &&
              open_fluid(pool, &reply, error);
    mf_message_clear(&reply);
    if (ok)
        return pool;
    mf_pool_close(pool);
    return NULL;
}

void mf_pool_close(mf_pool *pool)
{
    if (!pool)
        return;
    mf_link_close(&pool->link);
    mf_value_free(pool->settings);
    mf_unpacker_free(&pool->unpacker);
    free(pool);
}

const mf_fluid_info *mf_pool_fluid(const mf_pool *pool)
{
    return &pool->info;
}

const mf_value *mf_pool_fluid_settings(const mf_pool *pool)
{
    return pool->settings;
}

mf_pool_costs mf_pool_spent(const mf_pool *pool)
{
    return pool->costs;
}

static size_t least(size_t first, size_t second)
{
    return first < second ? first : second;
}

static unsigned wanted_arrays(const mf_flash_job *job)
{
    return (job->wanted & MF_RESULT_ARRAYS) | MF_WANT(MF_OUTCOME);
}

/* Results do not depend on the batch size, so it may be chosen from timings. Until the cost of a
 * cell is known, the cells are spread over all workers. */
static size_t choose_batch_size(const mf_pool *pool, double cells, double left, double cell_bytes)
{
    double workers = (double)pool->link.workers, threads = (double)pool->link.threads / workers;
    double cell_seconds = pool->cell_seconds + cell_bytes * SECONDS_PER_BYTE;
    double bytes = pool->link.options.standing ? BATCH_BYTES : NEAR_BATCH_BYTES;
    double largest = fmin(threads * bytes / cell_bytes, LONGEST_BATCH_SECONDS / cell_seconds);
    bool measured = pool->cell_seconds > 0;
    double worthwhile = measured ? floor(cells * cell_seconds / SHORTEST_BATCH_SECONDS) : cells;
    double batches = fmax(fmin(BATCHES_PER_WORKER * workers, worthwhile), ceil(cells / largest));
    if (batches > workers)
        batches = workers * ceil(batches / workers);
    double size = ceil(cells / batches);
    /* Batches shrink towards the end of a long job, so that uneven workers finish together. */
    if (workers > 1)
        size = fmin(size, ceil(fmax(left / (BATCHES_PER_WORKER * workers),
                                    TAIL_BATCH_SECONDS / cell_seconds)));
    bool in_blocks = measured && largest >= BLOCK && BLOCK * cell_seconds < SHORTEST_BATCH_SECONDS;
    return (size_t)(in_blocks ? BLOCK * ceil(size / BLOCK) : size);
}

static size_t batch_size(const mf_pool *pool, size_t cells, size_t left, unsigned arrays)
{
    size_t size = pool->link.options.batch_size;
    if (size == 0)
        size = choose_batch_size(pool, (double)cells, (double)left,
                                 (double)mf_cell_bytes(&pool->info, arrays));
    return least(least(size, left), mf_batch_limit(&pool->info, arrays));
}

static void send_batch(mf_pool *pool, progress *run)
{
    const mf_flash_job *job = &run->jobs[run->job];
    mf_flash_request request = {.options = job->options,
                                .given = MF_WANT(MF_STATE) | (job->holds ? MF_WANT(MF_HOLD) : 0) |
                                         (job->starts ? MF_WANT(MF_START) : 0),
                                .wanted = wanted_arrays(job),
                                .pack = job->rounded};
    request.count =
        batch_size(pool, job->count, job->count - run->first, request.given | request.wanted);
    mf_flight *flight = mf_link_start(&pool->link, "flash");
    flight->job = job;
    flight->first = run->first;
    flight->count = request.count;
    mf_batch inputs;
    mf_request_write(&flight->message, &pool->info, &request, &inputs);
    job->fill(job->user, run->first, &inputs);
    run->first += request.count;
    run->cells += request.count;
    run->batches++;

    double start = mf_now();
    mf_link_send(&pool->link, flight);
    pool->costs.wire_seconds += mf_now() - start;
}

static void fill_window(mf_pool *pool, progress *run)
{
    size_t window = least(FLIGHTS_PER_WORKER * pool->link.workers, MF_MAX_FLIGHTS);
    while (run->job < run->n_jobs && pool->link.n_flying < window) {
        if (run->first == run->jobs[run->job].count) {
            run->job++;
            run->first = 0;
        } else {
            send_batch(pool, run);
        }
    }
}

static bool is_count(double number, double limit)
{
    return number >= 0 && number < limit && number == (double)(int64_t)number;
}

static bool tally_outcomes(const mf_batch *result, mf_pool_costs *costs, mf_error *error)
{
    const double *statuses = result->array[MF_OUTCOME] + MF_OUTCOME_STATUS * result->count;
    const double *iterations = result->array[MF_OUTCOME] + MF_OUTCOME_ITERATIONS * result->count;
    for (size_t cell = 0; cell < result->count; cell++) {
        if (!is_count(statuses[cell], MF_CELL_STATUSES) || !is_count(iterations[cell], INT32_MAX))
            return mf_fail(error, MF_FAILED, "a cell has status %g after %g iterations",
                           statuses[cell], iterations[cell]);
        costs->iterations += (int64_t)iterations[cell];
    }
    costs->states += (int64_t)result->count;
    return true;
}

static bool hand_over_whole(mf_pool *pool, const mf_flight *flight, mf_message *reply,
                            mf_error *fault)
{
    const mf_flash_job *job = flight->job;
    unsigned wanted = wanted_arrays(job);
    mf_batch result = {.count = flight->count};
    if (!mf_arrays_read(reply, &pool->info, wanted, wanted, &result, fault) ||
        !tally_outcomes(&result, &pool->costs, fault))
        return false;
    job->take(job->user, flight->first, &result);
    return true;
}

static bool hand_over_in_pieces(mf_pool *pool, const mf_flight *flight, mf_message *reply,
                                mf_error *fault)
{
    const mf_flash_job *job = flight->job;
    if (!mf_unpacker_open(&pool->unpacker, reply, &pool->info, wanted_arrays(job), flight->count,
                          fault))
        return false;
    for (size_t done = 0; done < flight->count; done += PIECE) {
        double start = mf_now();
        mf_batch piece = mf_unpack(&pool->unpacker, done, least(PIECE, flight->count - done));
        pool->costs.wire_seconds += mf_now() - start;
        if (!tally_outcomes(&piece, &pool->costs, fault))
            return false;
        job->take(job->user, flight->first + done, &piece);
    }
    return true;
}

static bool take_result(mf_pool *pool, progress *run, mf_message *reply, mf_error *error)
{
    double start = mf_now();
    const mf_flight *flight = mf_link_await(&pool->link, "answer", reply, error);
    run->waiting += mf_now() - start;
    if (!flight) {
        if (error->status == MF_BAD_INPUT) /* the fluid was accepted, so the pool has changed */
            error->status = MF_LOST;
        return false;
    }
    mf_error fault;
    if (!(flight->job->rounded ? hand_over_in_pieces : hand_over_whole)(pool, flight, reply,
                                                                        &fault))
        return mf_fail(error, MF_FAILED, "a worker's answer is malformed: %s", fault.text);
    run->computing += fmin(fmax(mf_find_real(reply->header, "seconds", 0), 0), 1e9);
    return true;
}

/* Waiting counts as flash time for as long as the average busy worker computed; the rest is wire
 * time. */
static void account(mf_pool *pool, const progress *run)
{
    double side_by_side = (double)least(pool->link.workers, run->batches);
    double flash = fmin(run->computing / side_by_side, run->waiting);
    pool->costs.flash_seconds += flash;
    pool->costs.wire_seconds += run->waiting - flash;
    pool->cell_seconds = run->computing / (double)run->cells;
}

bool mf_pool_run(mf_pool *pool, const mf_flash_job *jobs, size_t n_jobs, mf_error *error)
{
    progress run = {.jobs = jobs, .n_jobs = n_jobs};
    mf_message reply = {0};
    bool ok = true;
    while (ok) {
        fill_window(pool, &run);
        if (pool->link.n_flying == 0)
            break;
        ok = take_result(pool, &run, &reply, error);
    }
    mf_message_clear(&reply);
    if (!ok)
        mf_link_abandon(&pool->link);
    if (run.cells > 0)
        account(pool, &run);
    return ok;
}
