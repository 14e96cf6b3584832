#define _GNU_SOURCE /* for sched_getaffinity */
#include "orchestrator/processes/programs.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/flash/plugins.h"
#include "protocol/settings/settings.h"

static int usable_cores(void)
{
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0)
        return CPU_COUNT(&cores);
    return (int)sysconf(_SC_NPROCESSORS_ONLN);
}

int mf_default_workers(int threads)
{
    int workers = usable_cores() / threads;
    return workers ? workers : 1;
}

bool mf_start_broker(mf_supervisor *supervisor, const mf_pool_layout *layout,
                     char local[MF_ENDPOINT_SIZE], mf_error *error)
{
    if (!mf_socket_folder_endpoint(&supervisor->sockets, "pool", local, error))
        return false;
    size_t n_further = 0;
    while (layout->broker_words && layout->broker_words[n_further])
        n_further++;
    /* The broker removes the folder if this process is killed. */
    const char *const first[] = {"mofette-broker", "--own-folder", supervisor->sockets.path,
                                 "--bind", layout->bind ? layout->bind : local};
    const char **words = mf_alloc(MF_COUNT(first) + n_further + 3, sizeof *words);
    memcpy(words, first, sizeof first);
    const char **word = words + MF_COUNT(first);
    if (layout->bind) {
        *word++ = "--local";
        *word++ = local;
    }
    for (size_t i = 0; i < n_further; i++)
        *word++ = layout->broker_words[i];
    mf_launch launch = {.arguments = words, .takes_sigterm = true, .replaceable = true};
    bool ok = mf_supervisor_start(supervisor, launch, error);
    free(words);
    return ok;
}

bool mf_start_worker(mf_supervisor *supervisor, const mf_pool_layout *layout, const char *local,
                     mf_error *error)
{
    char threads[MF_NUMBER_SIZE];
    snprintf(threads, sizeof threads, "%d", layout->threads);
    /* A fluid's bad plugin is to be reported once, by the pool, with the line that names it. */
    const char *bad_plugin = layout->bind ? "stop" : "report";
    const char *words[8 + 2 * MF_MAX_PLUGINS] = {
        MF_WORKER_PROGRAM, "--connect", local, "--threads", threads, "--bad-plugin", bad_plugin};
    const char **word = words + 7;
    for (const char *const *plugin = layout->plugins; *plugin; plugin++) {
        *word++ = "--plugin";
        *word++ = *plugin;
    }
    return mf_supervisor_start(supervisor, (mf_launch){.arguments = words, .replaceable = true},
                               error);
}

char *mf_start_pool(mf_supervisor *supervisor, const mf_pool_plan *plan, mf_value *fluid,
                    mf_error *error)
{
    mf_value *libraries[MF_MAX_PLUGINS];
    const char *plugins[MF_MAX_PLUGINS + 1] = {NULL};
    for (size_t i = mf_fluid_libraries(fluid, libraries); i-- > 0;)
        plugins[i] = mf_as_path(libraries[i]);
    if (plan->standing)
        return mf_copy_text(plan->standing);
    /* Two threads per worker halve the number of workers, and so of messages in flight. */
    int usual_threads = !plan->workers && usable_cores() % 2 == 0 ? 2 : 1;
    mf_pool_layout layout = {.threads = plan->threads ? plan->threads : usual_threads,
                             .plugins = plugins};
    layout.workers = plan->workers ? plan->workers : mf_default_workers(layout.threads);
    char endpoint[MF_ENDPOINT_SIZE];
    bool ok = mf_start_broker(supervisor, &layout, endpoint, error);
    for (int i = 0; ok && i < layout.workers; i++)
        ok = mf_start_worker(supervisor, &layout, endpoint, error);
    return ok ? mf_copy_text(endpoint) : NULL;
}
