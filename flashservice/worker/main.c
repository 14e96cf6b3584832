#include <limits.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "flashservice/backends/plugin/library.h"
#include "flashservice/worker/worker.h"
#include "protocol/base/memory.h"
#include "protocol/flash/plugins.h"

static const char USAGE[] =
    "mofette-flash --connect ENDPOINT [OPTION]...\n"
    "Answers flash requests for a pool, until SIGTERM or SIGINT.\n"
    "  --connect ENDPOINT  the pool: ipc://PATH or tcp://HOST:PORT\n"
    "  --key FILE          this worker's secret key (default: $MOFETTE_KEY)\n"
    "  --pool-key FILE     the pool's public key (default: $MOFETTE_POOL_KEY)\n"
    "  --insecure          do without keys, even beyond the loopback\n"
    "  --threads N         threads that share a batch (default: one for each core)\n"
    "  --plugin PATH       a shared library to offer, under its file's name\n"
    "  --bad-plugin WHAT   if one cannot be loaded: stop (default), or report it to its clients";

enum { CONNECT, THREADS, PLUGIN, BAD_PLUGIN, KEY, POOL_KEY, INSECURE, OPTIONS };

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

/* `libraries` has room for MF_MAX_PLUGINS. Unload the first `*count` in either case. */
static bool load_plugins(const mf_service_option *options, mf_library *libraries, size_t *count,
                         mf_error *error)
{
    const char *policy = options[BAD_PLUGIN].value ? options[BAD_PLUGIN].value : "stop";
    bool reports = strcmp(policy, "report") == 0;
    if (!reports && strcmp(policy, "stop") != 0)
        return mf_fail(error, MF_BAD_INPUT, "--bad-plugin must be stop or report");
    for (const char **path = options[PLUGIN].values; *path; path++) {
        if (*count == MF_MAX_PLUGINS)
            return mf_fail(error, MF_BAD_INPUT, "--plugin: at most %d", MF_MAX_PLUGINS);
        for (size_t i = 0; i < *count; i++)
            if (strcmp(libraries[i].name, mf_plugin_name(*path)) == 0)
                return mf_fail(error, MF_BAD_INPUT, "--plugin: two are called %s",
                               libraries[i].name);
        mf_library *library = &libraries[(*count)++];
        if (!mf_library_load(library, *path) && !reports)
            return mf_fail(error, MF_BAD_INPUT, "--plugin: %s", library->fault.text);
    }
    return true;
}

static void connect_to_pool(const mf_service_option *options, mf_service *service,
                            mf_caller *caller, mf_error *error)
{
    mf_keys keys = mf_keys_to_connect((mf_keys){.key = options[KEY].value,
                                                .pool_key = options[POOL_KEY].value,
                                                .insecure = options[INSECURE].value != NULL});
    service->caller = caller;
    service->socket =
        mf_caller_connect(caller, service->context, options[CONNECT].value, &keys, error);
}

static bool work(const mf_service_option *options, char **arguments, mf_error *error)
{
    int threads = 0;
    if (!read_threads(options[THREADS].value, &threads, error))
        return false;
    if (threads > 1)
        restart_without_spinning(arguments);
    mf_library *libraries = mf_alloc(MF_MAX_PLUGINS, sizeof *libraries);
    mf_catalogue catalogue = {.backends = mf_backends, .plugins = libraries};
    mf_caller caller = {0};
    mf_service service; /* first, since a plugin may start threads */
    if (mf_service_open(&service, error) &&
        load_plugins(options, libraries, &catalogue.n_plugins, error))
        connect_to_pool(options, &service, &caller, error);
    bool ok = service.socket && mf_worker_serve(&service, &catalogue, threads, error);
    if (service.socket && caller.refusal)
        ok = mf_caller_check(&caller, error);
    mf_service_close(&service);
    for (size_t i = 0; i < catalogue.n_plugins; i++)
        mf_library_unload(&libraries[i]);
    free(libraries);
    return ok;
}

int main(int argc, char **argv)
{
    const char **plugins = mf_alloc((size_t)argc + 1, sizeof *plugins);
    mf_service_option options[OPTIONS] = {[CONNECT] = {.name = "--connect"},
                                          [THREADS] = {.name = "--threads"},
                                          [PLUGIN] = {.name = "--plugin", .values = plugins},
                                          [BAD_PLUGIN] = {.name = "--bad-plugin"},
                                          [KEY] = {.name = "--key"},
                                          [POOL_KEY] = {.name = "--pool-key"},
                                          [INSECURE] = {.name = "--insecure", .is_switch = true}};
    mf_error error = {.status = MF_BAD_INPUT};
    if (argc > 0 && mf_service_read_options(argv, USAGE, options, OPTIONS, &error.status)) {
        if (work(options, argv, &error))
            error.status = MF_OK;
        else
            fprintf(stderr, "mofette-flash: %s\n", error.text);
    }
    free(plugins);
    return (int)error.status;
}
