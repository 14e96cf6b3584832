#include "orchestrator/pool/standing_pool.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "orchestrator/pool/status.h"
#include "protocol/base/clock.h"
#include "protocol/wire/endpoint.h"
#include "protocol/wire/socket.h"

static const double seconds_per_probe = 0.01, seconds_per_tick = 0.25, seconds_for_a_batch = 60;

/* Workers from elsewhere may have joined already. A name is host:pid. */
static int own_workers(const mf_supervisor *supervisor, const mf_value *status)
{
    const mf_value *workers = mf_find(status, "workers");
    int count = 0;
    for (size_t i = 0; i < workers->count; i++) {
        const char *colon = strrchr(mf_find_text(workers->items[i], "name", ""), ':');
        long pid = colon ? strtol(colon + 1, NULL, 10) : 0;
        for (size_t j = 0; j < supervisor->n_slots; j++)
            count += supervisor->slots[j].child.pid == pid;
    }
    return count;
}

/* Waits until the broker answers and lists `workers` of ours, or a signal comes. */
static bool await_workers(mf_supervisor *supervisor, void *socket, int workers, mf_error *error)
{
    double deadline = mf_now() + supervisor->timeout;
    while (!supervisor->signal) {
        mf_value *status = mf_status_ask(socket, seconds_per_tick, error);
        bool ready = status && own_workers(supervisor, status) >= workers;
        mf_value_free(status);
        mf_supervisor_wait(supervisor, NULL, ready ? 0 : seconds_per_probe);
        if (!supervisor->signal && !mf_supervisor_check(supervisor, error))
            return false;
        if (ready)
            break;
        if (mf_now() > deadline)
            return mf_fail(error, MF_LOST, "the pool is not ready after %g s", supervisor->timeout);
    }
    return true;
}

/* One worker is started first, so that a bad plugin is reported only once. */
static bool start_workers(mf_supervisor *supervisor, const mf_pool_layout *layout,
                          const char *local, void *socket, mf_error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < layout->workers && !supervisor->signal; i++)
        ok = mf_start_worker(supervisor, layout, local, error) &&
             (i > 0 || await_workers(supervisor, socket, 1, error));
    return ok && await_workers(supervisor, socket, layout->workers, error);
}

static bool serve(mf_supervisor *supervisor, const mf_pool_layout *layout, void *socket,
                  mf_error *error)
{
    if (!supervisor->signal)
        fprintf(stderr, "The pool is ready at %s, with %d worker%s of its own.\n", layout->bind,
                layout->workers, layout->workers == 1 ? "" : "s");
    supervisor->replacing = MF_REPLACE_FOREVER;
    while (!supervisor->signal) {
        mf_supervisor_wait(supervisor, NULL, seconds_per_tick);
        if (!mf_supervisor_check(supervisor, error))
            return false;
    }
    mf_supervisor_drain(supervisor, MF_WORKER_PROGRAM, seconds_for_a_batch);
    /* A round trip to the broker, so that it has forwarded the workers' last replies. */
    mf_error unheeded;
    mf_value_free(mf_status_ask(socket, seconds_per_tick, &unheeded));
    return true;
}

/* A broker that was killed leaves its socket file behind. */
static void remove_dead_socket(const char *endpoint)
{
    mf_error in_use;
    const char *file = mf_endpoint_file(endpoint);
    if (file && mf_endpoint_is_vacant(endpoint, &in_use))
        unlink(file);
}

bool mf_standing_pool(const mf_pool_layout *layout, mf_error *error)
{
    mf_supervisor supervisor;
    if (!mf_endpoint_is_vacant(layout->bind, error) ||
        !mf_supervisor_open(&supervisor, MF_DEFAULT_PATIENCE, error))
        return false;
    supervisor.replacing = MF_REPLACE_NEVER;
    supervisor.outlives_its_reader = true;
    char local[MF_ENDPOINT_SIZE];
    void *socket = mf_start_broker(&supervisor, layout, local, error)
                       ? mf_socket_connect(supervisor.context, local, error)
                       : NULL;
    bool ok = socket && await_workers(&supervisor, socket, 0, error) &&
              start_workers(&supervisor, layout, local, socket, error);
    if (ok)
        ok = serve(&supervisor, layout, socket, error);
    else if (mf_supervisor_saw_refusal(&supervisor))
        mf_error_set(error, MF_BAD_INPUT, "the pool was not started");
    if (socket)
        mf_socket_drop(socket);
    ok = ok && mf_supervisor_stop(&supervisor, error);
    mf_supervisor_close(&supervisor);
    remove_dead_socket(layout->bind);
    return ok;
}
