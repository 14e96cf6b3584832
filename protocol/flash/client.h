/* The client of a pool of flash workers, for one fluid and one thread. */
#ifndef MF_CLIENT_H
#define MF_CLIENT_H

#include "protocol/flash/batch.h"
#include "protocol/wire/keys.h"

typedef struct mf_pool mf_pool;

typedef struct {
    const char *endpoint;
    mf_keys keys;
    size_t batch_size; /* cells; 0 lets the client choose */
    double timeout;    /* s, with no broker or no suitable worker; then MF_LOST */
    bool standing;     /* workers may yet join, so a lacking backend is not at once MF_BAD_INPUT */
    /* Optional. Asked while waiting, ten times a second; true ends the wait with MF_LOST. */
    bool (*interrupted)(void *user);
    void *user;
} mf_pool_options;

/* `count` cells, which the client cuts into batches. Both functions get the cells from `first` on,
 * in any order of batches, each cell exactly once, and only during mf_pool_run. */
typedef struct {
    size_t count;
    mf_flash_options options;
    bool holds, starts; /* whether to send MF_HOLD and MF_START */
    unsigned wanted;    /* MF_WANT(...) | ... */
    bool rounded;       /* derivatives and corrections in single precision, to halve traffic */
    void (*fill)(void *user, size_t first, const mf_batch *request);
    /* `result` has the result arrays only. Their sizes and the statuses have been checked. */
    void (*take)(void *user, size_t first, const mf_batch *result);
    void *user;
} mf_flash_job;

/* Sums since the pool was opened. */
typedef struct {
    int64_t states, iterations;
    double flash_seconds; /* waiting while workers computed */
    double wire_seconds;  /* the rest of the waiting, sending and unpacking; not `fill` or `take` */
} mf_pool_costs;

/* Has a worker open `fluid`, which is copied. A fluid that the worker refuses is MF_BAD_INPUT,
 * with the positions that the tree holds. `context` is ZeroMQ's and must outlive the pool. */
mf_pool *mf_pool_open(void *context, const mf_pool_options *options, const mf_value *fluid,
                      mf_error *error);
void mf_pool_close(mf_pool *pool);

const mf_fluid_info *mf_pool_fluid(const mf_pool *pool);
/* The fluid's settings in force, as the worker read them. The pool owns the tree. */
const mf_value *mf_pool_fluid_settings(const mf_pool *pool);
mf_pool_costs mf_pool_spent(const mf_pool *pool);

/* Runs the jobs side by side and returns when all are answered. */
bool mf_pool_run(mf_pool *pool, const mf_flash_job *jobs, size_t n_jobs, mf_error *error);

#endif
