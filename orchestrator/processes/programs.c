#define _GNU_SOURCE /* for sched_getaffinity */
#include "orchestrator/processes/programs.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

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

static bool start_workers(mf_supervisor *supervisor, const mf_pool_plan *plan, const char *endpoint,
                          const char *const *plugins, mf_error *error)
{
    int threads = plan->threads ? plan->threads : 1;
    int workers = plan->workers ? plan->workers : usable_cores() / threads;
    char count[MF_NUMBER_SIZE];
    snprintf(count, sizeof count, "%d", threads);
    /* A bad plugin is to be reported once, by the pool, with the line that names it. */
    const char *worker[8 + 2 * MF_MAX_PLUGINS] = {
        "mofette-flash", "--connect", endpoint, "--threads", count, "--bad-plugin", "report"};
    for (const char **word = worker + 7; *plugins; plugins++) {
        *word++ = "--plugin";
        *word++ = *plugins;
    }
    bool ok = true;
    for (int i = 0; ok && (i == 0 || i < workers); i++)
        ok = mf_supervisor_start(supervisor, (mf_launch){.arguments = worker}, error);
    return ok;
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
    char endpoint[MF_ENDPOINT_SIZE];
    /* The broker removes the folder if this process is killed. */
    const char *const broker[] = {"mofette-broker",         "--bind", endpoint, "--own-folder",
                                  supervisor->sockets.path, NULL};
    bool ok = mf_socket_folder_endpoint(&supervisor->sockets, "pool", endpoint, error) &&
              mf_supervisor_start(supervisor,
                                  (mf_launch){.arguments = broker, .takes_sigterm = true}, error) &&
              start_workers(supervisor, plan, endpoint, plugins, error);
    return ok ? mf_copy_text(endpoint) : NULL;
}

bool mf_start_flow(mf_supervisor *supervisor, const char *control, mf_error *error)
{
    /* Without these, a lone Open MPI process starts a daemon that listens on the network. */
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self,vader", 0);
    const char *const flow[] = {MF_FLOW_PROGRAM, "--control", control, NULL};
    return mf_supervisor_start(supervisor, (mf_launch){.arguments = flow}, error);
}
