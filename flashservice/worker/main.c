#include <limits.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "flashservice/worker/worker.h"
#include "protocol/wire/socket.h"

static const char USAGE[] =
    "mofette-flash --connect ENDPOINT [--threads N]\n"
    "Answers flash requests for a pool, until SIGTERM or SIGINT.\n"
    "  --connect ENDPOINT  the pool: ipc://PATH or tcp://127.0.0.1:PORT\n"
    "  --threads N         threads that share a batch (default: one for each core)";

static bool read_threads(const char *text, int *threads, mf_error *error)
{
    char *end = NULL;
    long number = text ? strtol(text, &end, 10) : omp_get_max_threads();
    if ((end && *end) || number < 1 || number > MF_MAX_THREADS)
        return mf_fail(error, MF_BAD_INPUT, "--threads must be a whole number from 1 to %d",
                       MF_MAX_THREADS);
    *threads = (int)number;
    return true;
}

/* Idle OpenMP threads spin by default, on cores that the flow solver needs. The runtime reads its
 * environment before main begins, so telling it to sleep takes a restart. */
static void restart_without_spinning(char **arguments)
{
    char program[PATH_MAX] = "";
    if (!getenv("OMP_WAIT_POLICY") && readlink("/proc/self/exe", program, sizeof program - 1) > 0 &&
        setenv("OMP_WAIT_POLICY", "passive", 1) == 0)
        execv(program, arguments);
}

static bool work(const char *endpoint, const char *thread_text, char **arguments, mf_error *error)
{
    int threads = 0;
    if (!read_threads(thread_text, &threads, error))
        return false;
    if (threads > 1)
        restart_without_spinning(arguments);
    mf_service service;
    if (mf_service_open(&service, error))
        service.socket = mf_socket_connect(service.context, endpoint, error);
    mf_catalogue catalogue = {.backends = mf_backends};
    bool ok = service.socket && mf_worker_serve(&service, &catalogue, threads, error);
    mf_service_close(&service);
    return ok;
}

int main(int argc, char **argv)
{
    mf_service_option options[] = {{.name = "--connect"}, {.name = "--threads"}};
    mf_error error = {.status = MF_BAD_INPUT};
    if (argc < 1 || !mf_service_read_options(argv, USAGE, options, 2, &error.status))
        return (int)error.status;
    if (work(options[0].value, options[1].value, argv, &error))
        return MF_OK;
    fprintf(stderr, "mofette-flash: %s\n", error.text);
    return (int)error.status;
}
