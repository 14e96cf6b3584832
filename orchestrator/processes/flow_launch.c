#include "orchestrator/processes/flow_launch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "orchestrator/processes/installation.h"
#include "orchestrator/processes/programs.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

/* Environment variables for Open MPI and other libraries. The user's own settings take
 * precedence. */
typedef struct {
    const char *name, *value;
} setting;

/* Idle threads would spin on cores that the workers, or other programs, need. So they spin only for
 * about as long as it takes to wake a thread. */
static const setting everywhere[] = {{"OMP_WAIT_POLICY", "passive"}, {"GOMP_SPINCOUNT", "3000"}};

static const setting on_one_host[] = {
    {"OMPI_MCA_pml", "ob1"},
    {"OMPI_MCA_btl", "self,vader"},
    /* hwloc's plugins would load drivers for graphics cards and connect to X displays. */
    {"HWLOC_PLUGINS_PATH", ""},
    {"HWLOC_COMPONENTS", "-linuxio,-x86"},
    /* Huge pages spare large arrays, PETSc's too, most of their page faults. */
    {"GLIBC_TUNABLES", "glibc.malloc.hugetlb=1"}};

static const setting alone[] = {
    /* Otherwise a single process starts a daemon that listens on the network. */
    {"OMPI_MCA_ess_singleton_isolated", "1"},
    /* Single processes would share one session folder, and delete it while others use it. */
    {"OMPI_MCA_orte_create_session_dirs", "0"}};

static const setting under_mpiexec[] = {
    {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
    {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
    /* No other hosts, even in a scheduler's job. */
    {"OMPI_MCA_plm", "isolated"},
    {"OMPI_MCA_ras", "^slurm,gridengine"},
    {"OMPI_MCA_oob_tcp_if_include", "lo"},
    /* Ranks and workers take turns on the same cores. */
    {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
    {"OMPI_MCA_hwloc_base_binding_policy", "none"},
    {"OMPI_MCA_mpi_yield_when_idle", "1"},
    /* Containers forbid one process to read another's memory. */
    {"OMPI_MCA_btl_vader_single_copy_mechanism", "none"},
    /* Once a rank is lost the others can save nothing, and `mofette` says what happened. */
    {"OMPI_MCA_odls_base_sigkill_timeout", "0"},
    {"OMPI_MCA_orte_execute_quiet", "1"},
    /* A rank ends with the thread that started it, which must be mpiexec's main one. */
    {"OMPI_MCA_odls_base_cutoff", "1000000"}};

static void apply(const setting *settings, size_t count)
{
    for (size_t k = 0; k < count; k++)
        setenv(settings[k].name, settings[k].value, 0);
}

/* Puts MPI's files in our private folder, which is removed however mpiexec ends. */
static bool prepare_mpiexec(mf_supervisor *supervisor, mf_error *error)
{
    if (!mf_socket_folder_make(&supervisor->mpi_files, error))
        return false;
    setenv("OMPI_MCA_orte_top_session_dir", supervisor->mpi_files.path, 1);
    setenv("OMPI_MCA_btl_vader_backing_directory", supervisor->mpi_files.path, 0);
    apply(on_one_host, MF_COUNT(on_one_host));
    apply(under_mpiexec, MF_COUNT(under_mpiexec));
    return true;
}

/* `words` is the launcher's command, split at spaces. `assignment` is added to its environment. */
static bool start_ranks(mf_supervisor *supervisor, const char *control, int ranks,
                        const char *assignment, const char *words, mf_error *error)
{
    char *command = mf_format("%s -n %d", words, ranks), *rest = NULL;
    const char **launcher = mf_alloc(strlen(command), sizeof *launcher), **end = launcher;
    *end++ = "env";
    if (assignment)
        *end++ = assignment;
    for (char *word = strtok_r(command, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        *end++ = word;
    char count[MF_NUMBER_SIZE];
    snprintf(count, sizeof count, "%d", ranks);
    const char *const flow[] = {MF_FLOW_PROGRAM, "--control", control, "--ranks", count, NULL};
    bool ok = mf_supervisor_start(supervisor, (mf_launch){.arguments = flow, .launcher = launcher},
                                  error);
    free(launcher);
    free(command);
    return ok;
}

static bool start_local_ranks(mf_supervisor *supervisor, const char *control, int ranks,
                              mf_error *error)
{
    if (!prepare_mpiexec(supervisor, error))
        return false;
    /* Names the library by a descriptor, since LD_PRELOAD cannot hold a path with a space. */
    char *path = mf_resource_path(MF_LOOPBACK_LIBRARY);
    int library = open(path, O_RDONLY);
    if (library < 0)
        mf_error_set(error, MF_LOST, "cannot open %s: %s", path, strerror(errno));
    free(path);
    if (library < 0)
        return false;
    const char *others = getenv("LD_PRELOAD");
    char *preload = mf_format("LD_PRELOAD=/proc/self/fd/%d:%s", library, others ? others : "");
    bool ok = start_ranks(supervisor, control, ranks, preload, "mpiexec", error);
    free(preload);
    close(library);
    return ok;
}

bool mf_start_flow(mf_supervisor *supervisor, const char *control, int ranks, mf_error *error)
{
    apply(everywhere, MF_COUNT(everywhere));
    const char *launcher = getenv("MOFETTE_MPIEXEC");
    if (ranks > 1 && launcher && *launcher)
        return start_ranks(supervisor, control, ranks, NULL, launcher, error);
    if (ranks > 1)
        return start_local_ranks(supervisor, control, ranks, error);
    apply(on_one_host, MF_COUNT(on_one_host));
    apply(alone, MF_COUNT(alone));
    const char *const flow[] = {MF_FLOW_PROGRAM, "--control", control, NULL};
    return mf_supervisor_start(supervisor, (mf_launch){.arguments = flow}, error);
}
