/* Times a standing pool of workers that have sleepy.so, with the client's own batch sizes. As in a
 * simulation, each round waits for all of its cells before the next begins.
 *
 * Usage: pool_speed ENDPOINT CELLS ROUNDS SECONDS_PER_CELL
 * Prints: <cells per second> */
#include <stdio.h>
#include <stdlib.h>
#include <zmq.h>

#include "protocol/base/clock.h"
#include "protocol/flash/client.h"

static void fill(void *user, size_t first, const mf_batch *asked)
{
    (void)user;
    for (size_t cell = 0; cell < asked->count; cell++) {
        asked->array[MF_STATE][MF_X_P * asked->count + cell] = 1e5 + (double)(first + cell);
        asked->array[MF_STATE][MF_X_H * asked->count + cell] = 1e3;
    }
}

static void count_solved(void *user, size_t first, const mf_batch *answer)
{
    (void)first;
    const double *statuses = answer->array[MF_OUTCOME] + MF_OUTCOME_STATUS * answer->count;
    for (size_t cell = 0; cell < answer->count; cell++)
        *(double *)user += statuses[cell] == MF_CELL_OK;
}

static bool time_rounds(mf_pool *pool, size_t cells, long rounds, mf_error *error)
{
    double solved = 0, start = mf_now();
    const mf_flash_job job = {.count = cells,
                              .options = {1e-8, 100, MF_METHOD_FAST},
                              .wanted = MF_WANT(MF_VALUE),
                              .fill = fill,
                              .take = count_solved,
                              .user = &solved};
    for (long round = 0; round < rounds; round++)
        if (!mf_pool_run(pool, &job, 1, error))
            return false;
    printf("%.1f\n", solved / (mf_now() - start));
    return true;
}

int main(int argc, char **argv)
{
    if (argc != 5) {
        fputs("usage: pool_speed ENDPOINT CELLS ROUNDS SECONDS_PER_CELL\n", stderr);
        return MF_BAD_INPUT;
    }
    mf_value *fluid = mf_value_new(MF_MAP);
    mf_put(fluid, "backend", mf_value_text("plugin"));
    mf_put(fluid, "library", mf_value_text("sleepy.so"));
    mf_put(mf_put(fluid, "parameters", mf_value_new(MF_MAP)), "sleep",
           mf_value_real(strtod(argv[4], NULL)));
    void *context = zmq_ctx_new();
    mf_error error;
    mf_pool *pool = mf_pool_open(context, &(mf_pool_options){.endpoint = argv[1], .timeout = 10},
                                 fluid, &error);
    bool ok =
        pool && time_rounds(pool, strtoul(argv[2], NULL, 10), strtol(argv[3], NULL, 10), &error);
    if (!ok)
        fprintf(stderr, "pool_speed: %s\n", error.text);
    mf_pool_close(pool);
    zmq_ctx_term(context);
    mf_value_free(fluid);
    return ok ? MF_OK : (int)error.status;
}
