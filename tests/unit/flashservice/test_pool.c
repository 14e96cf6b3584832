/* The client, the broker and workers, as threads over ipc, with a backend whose every number says
 * where it belongs. */
#include "tests/unit/testing.h"

#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include "flashservice/broker/broker.h"
#include "flashservice/worker/worker.h"
#include "protocol/base/memory.h"
#include "protocol/flash/client.h"
#include "protocol/settings/settings.h"
#include "protocol/wire/endpoint.h"
#include "protocol/wire/socket.h"

enum { CELLS = 3001, WORKERS = 3 };

typedef struct {
    mf_fluid_info info;
    double status;
} echo_model;

static void *echo_open(mf_value *fluid, mf_fluid_info *info)
{
    *info = (mf_fluid_info){.n_components = 2,
                            .n_phases = 2,
                            .n_y = (int)mf_get_integer(fluid, "unknowns", 0, 9, 4),
                            .components = {"A", "B"},
                            .molar_mass = {0.018, 0.044},
                            .phases = {"liquid", "gas"}};
    echo_model *model = mf_alloc(1, sizeof *model);
    *model = (echo_model){*info, mf_get_number(fluid, "status", MF_UNITLESS, MF_ANY, 0)};
    return model;
}

static double echo_entry(double p, mf_array array, size_t row)
{
    return 1e4 * p + 100.0 * array + (double)row;
}

static void echo_solve(void *user, const mf_flash_options *options, const mf_batch *batch,
                       size_t first, size_t count)
{
    const echo_model *model = user;
    size_t n = batch->count;
    for (size_t cell = first; cell < first + count; cell++) {
        for (mf_array array = MF_OUTCOME; array < MF_ARRAYS; array++)
            for (size_t row = 0; batch->array[array] && row < mf_array_rows(&model->info, array);
                 row++)
                batch->array[array][row * n + cell] =
                    echo_entry(batch->array[MF_STATE][cell], array, row);
        double *outcome = batch->array[MF_OUTCOME] + cell;
        outcome[MF_OUTCOME_STATUS * n] = model->status;
        outcome[MF_OUTCOME_ITERATIONS * n] = options->iteration_limit;
        outcome[MF_OUTCOME_H * n] = batch->array[MF_HOLD] ? batch->array[MF_HOLD][cell] : -1;
    }
}

static const mf_backend echo = {
    .name = "echo", .open = echo_open, .solve = echo_solve, .close = free};
static const mf_backend *const backends[] = {&echo, NULL};

/* A broker has no threads. */
typedef struct {
    mf_service service;
    int stop, threads;
    pthread_t thread;
} program;

typedef struct {
    char folder[32], endpoint[64];
    program broker, workers[WORKERS];
    void *context;
} rig;

static void *run_program(void *user)
{
    program *self = user;
    mf_error error;
    if (self->threads > 0)
        mf_worker_serve(&self->service, &(mf_catalogue){.backends = backends}, self->threads,
                        &error);
    else
        mf_broker_serve(&self->service, MF_DEFAULT_TIMEOUT);
    return NULL;
}

static void start_program(program *self, const char *endpoint, int threads)
{
    int ends[2];
    mf_error error;
    assert_int_equal(pipe(ends), 0);
    *self = (program){.service = {.context = zmq_ctx_new(), .signals = ends[0]},
                      .stop = ends[1],
                      .threads = threads};
    self->service.socket =
        (threads > 0 ? mf_socket_connect : mf_socket_bind)(self->service.context, endpoint, &error);
    assert_non_null(self->service.socket);
    assert_int_equal(pthread_create(&self->thread, NULL, run_program, self), 0);
}

static void stop_program(program *self)
{
    if (!self->service.context)
        return;
    close(self->stop);
    pthread_join(self->thread, NULL);
    mf_service_close(&self->service);
    self->service.context = NULL;
}

/* The workers come first, so they must find the broker by themselves. */
static int set_up(void **state)
{
    rig *self = *state = mf_alloc(1, sizeof *self);
    snprintf(self->folder, sizeof self->folder, "/tmp/mofette-test-XXXXXX");
    assert_non_null(mkdtemp(self->folder));
    snprintf(self->endpoint, sizeof self->endpoint, "ipc://%s/pool", self->folder);
    for (int i = 0; i < WORKERS; i++)
        start_program(&self->workers[i], self->endpoint, i + 1);
    start_program(&self->broker, self->endpoint, 0);
    self->context = zmq_ctx_new();
    return 0;
}

static int tear_down(void **state)
{
    rig *self = *state;
    zmq_ctx_term(self->context);
    for (int i = 0; i < WORKERS; i++)
        stop_program(&self->workers[i]);
    stop_program(&self->broker);
    unlink(mf_endpoint_file(self->endpoint));
    rmdir(self->folder);
    free(self);
    return 0;
}

/* Opens the fluid {key: value}, written on line 7 of fluid.yaml. */
static mf_pool *open_pool(const rig *self, mf_pool_options options, const char *key,
                          mf_value *value, mf_error *error)
{
    mf_value *fluid = mf_value_new(MF_MAP);
    mf_value_locate(mf_put(fluid, key, value), "fluid.yaml", 7);
    options.endpoint = self->endpoint;
    options.timeout = options.timeout > 0 ? options.timeout : 30;
    mf_pool *pool = mf_pool_open(self->context, &options, fluid, error);
    mf_value_free(fluid);
    return pool;
}

typedef struct {
    const mf_fluid_info *info;
    mf_flash_job job;
    int taken[CELLS];
    program *to_stop; /* at the first result */
} ledger;

static void fill(void *user, size_t first, const mf_batch *inputs)
{
    const ledger *book = user;
    assert_int_equal(inputs->array[MF_HOLD] != NULL, book->job.holds);
    assert_int_equal(inputs->array[MF_START] != NULL, book->job.starts);
    for (mf_array array = MF_STATE; array < MF_OUTCOME; array++)
        for (size_t i = 0;
             inputs->array[array] && i < mf_array_rows(book->info, array) * inputs->count; i++)
            inputs->array[array][i] = (double)(first + i);
}

static void take(void *user, size_t first, const mf_batch *result)
{
    ledger *book = user;
    size_t n = result->count;
    if (book->to_stop)
        stop_program(book->to_stop);
    for (size_t cell = 0; cell < n; cell++) {
        double p = (double)(first + cell);
        book->taken[first + cell]++;
        assert_close(result->array[MF_OUTCOME][MF_OUTCOME_H * n + cell], book->job.holds ? p : -1,
                     0);
        for (mf_array array = MF_Y; array < MF_ARRAYS; array++) {
            assert_int_equal(result->array[array] != NULL, (book->job.wanted >> array) & 1U);
            for (size_t row = 0; result->array[array] && row < mf_array_rows(book->info, array);
                 row++)
                assert_close(result->array[array][row * n + cell], echo_entry(p, array, row), 0);
        }
    }
}

static mf_flash_job make_job(ledger *book, const mf_pool *pool, size_t count, unsigned wanted)
{
    *book = (ledger){.info = mf_pool_fluid(pool),
                     .job = {.count = count,
                             .options = {1e-8, 5, MF_METHOD_FAST},
                             .holds = count % 2,
                             .starts = count % 2,
                             .wanted = wanted,
                             .fill = fill,
                             .take = take,
                             .user = book}};
    return book->job;
}

static void assert_each_cell_once(const ledger *book)
{
    for (size_t cell = 0; cell < CELLS; cell++)
        assert_int_equal(book->taken[cell], cell < book->job.count);
}

static void every_cell_is_solved_once_in_place(void **state)
{
    const size_t batch_sizes[] = {0, 7, 64, 1000, 1 << 30};
    for (size_t i = 0; i < MF_COUNT(batch_sizes); i++) {
        mf_error error;
        mf_pool *pool = open_pool(*state, (mf_pool_options){.batch_size = batch_sizes[i]},
                                  "unknowns", mf_value_integer((int64_t)i), &error);
        assert_non_null(pool);
        ledger books[3];
        mf_flash_job jobs[] = {make_job(&books[0], pool, CELLS, MF_RESULT_ARRAYS),
                               make_job(&books[1], pool, 0, 0),
                               make_job(&books[2], pool, 2, MF_WANT(MF_DERIVATIVE))};
        assert_true(mf_pool_run(pool, jobs, MF_COUNT(jobs), &error));
        for (size_t job = 0; job < MF_COUNT(jobs); job++)
            assert_each_cell_once(&books[job]);
        mf_pool_costs costs = mf_pool_spent(pool);
        assert_int_equal(costs.states, CELLS + 2);
        assert_int_equal(costs.iterations, 5 * (CELLS + 2));
        assert_true(costs.flash_seconds > 0 && costs.wire_seconds > 0);
        mf_pool_close(pool);
    }
}

static void a_fluid_that_was_pushed_out_is_sent_again(void **state)
{
    rig *self = *state;
    for (int i = 1; i < WORKERS; i++)
        stop_program(&self->workers[i]);
    mf_error error;
    mf_pool *pool = open_pool(self, (mf_pool_options){0}, "status", mf_value_real(0), &error);
    for (int i = 1; i <= MF_FLUIDS_KEPT; i++)
        mf_pool_close(open_pool(self, (mf_pool_options){0}, "status", mf_value_real(i), &error));
    ledger book;
    mf_flash_job job = make_job(&book, pool, CELLS, MF_WANT(MF_Y));
    assert_true(mf_pool_run(pool, &job, 1, &error));
    assert_each_cell_once(&book);
    mf_pool_close(pool);
}

static void a_worker_may_leave_in_mid_run(void **state)
{
    rig *self = *state;
    mf_error error;
    mf_pool *pool =
        open_pool(self, (mf_pool_options){.batch_size = 16}, "status", mf_value_real(0), &error);
    ledger book;
    mf_flash_job job = make_job(&book, pool, CELLS, MF_WANT(MF_VALUE));
    book.to_stop = &self->workers[0];
    assert_true(mf_pool_run(pool, &job, 1, &error));
    assert_each_cell_once(&book);
    mf_pool_close(pool);
}

static void settings_in_force_come_back(void **state)
{
    mf_error error;
    mf_pool *pool = open_pool(*state, (mf_pool_options){0}, "status", mf_value_text("1"), &error);
    const mf_value *settings = mf_pool_fluid_settings(pool);
    assert_string_equal(mf_find_text(settings, "backend", ""), "echo");
    assert_int_equal(mf_find_integer(settings, "unknowns", -1), 4);
    assert_close(mf_find_real(settings, "status", NAN), 1, 0);
    assert_string_equal(mf_pool_fluid(pool)->components[1], "B");
    mf_pool_close(pool);
}

static void refusals_have_positions(void **state)
{
    const char *const cases[][3] = {
        {"unknown", "1", "fluid.yaml:7: unknown: unknown key; did you mean 'unknowns'?"},
        {"backend", "ecco",
         "fluid.yaml:7: backend: no worker has the backend 'ecco'; the pool offers echo"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_error error;
        assert_null(open_pool(*state, (mf_pool_options){0}, cases[i][0], mf_value_text(cases[i][1]),
                              &error));
        assert_int_equal(error.status, MF_BAD_INPUT);
        assert_string_equal(error.text, cases[i][2]);
    }
}

static void an_impossible_status_is_never_taken(void **state)
{
    const double statuses[] = {-1, 0.5, MF_CELL_STATUSES, 1e300};
    for (size_t i = 0; i < MF_COUNT(statuses); i++) {
        mf_error error;
        mf_pool *pool =
            open_pool(*state, (mf_pool_options){0}, "status", mf_value_real(statuses[i]), &error);
        ledger book;
        mf_flash_job job = make_job(&book, pool, CELLS, 0);
        assert_false(mf_pool_run(pool, &job, 1, &error));
        assert_contains(error.text, "a worker's answer is malformed");
        book.job.count = 0;
        assert_each_cell_once(&book);
        mf_pool_close(pool);
    }
}

static bool always(void *user)
{
    (void)user;
    return true;
}

static void waiting_ends_by_timeout_or_interruption(void **state)
{
    rig *self = *state;
    stop_program(&self->broker);
    const mf_pool_options options[] = {{.timeout = 0.01}, {.interrupted = always}};
    const char *const causes[] = {"no worker has answered", "interrupted"};
    for (size_t i = 0; i < MF_COUNT(options); i++) {
        mf_error error;
        assert_null(open_pool(self, options[i], "status", mf_value_real(0), &error));
        assert_int_equal(error.status, MF_LOST);
        assert_contains(error.text, causes[i]);
    }
}

#define POOL_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {POOL_TEST(every_cell_is_solved_once_in_place),
                                       POOL_TEST(a_fluid_that_was_pushed_out_is_sent_again),
                                       POOL_TEST(a_worker_may_leave_in_mid_run),
                                       POOL_TEST(settings_in_force_come_back),
                                       POOL_TEST(refusals_have_positions),
                                       POOL_TEST(an_impossible_status_is_never_taken),
                                       POOL_TEST(waiting_ends_by_timeout_or_interruption)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
