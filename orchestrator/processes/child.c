#include "orchestrator/processes/child.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "orchestrator/processes/installation.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

enum { CANNOT_EXECUTE = 127, BY_SIGNAL = 128 };

static size_t count_words(const char *const *words)
{
    size_t count = 0;
    while (words && words[count])
        count++;
    return count;
}

/* The caller frees the list, which borrows its words. */
static const char **command_line(const char *path, mf_launch launch)
{
    size_t before = count_words(launch.launcher), own = count_words(launch.arguments);
    const char **words = mf_alloc(before + own + 1, sizeof *words);
    for (size_t i = 0; i < before + own; i++)
        words[i] = i < before ? launch.launcher[i] : launch.arguments[i - before];
    if (launch.launcher)
        words[before] = path;
    return words;
}

/* Runs between fork and exec, so it may call only async-signal-safe functions. */
static _Noreturn void become(const char *path, const char **words, mf_launch launch, pid_t parent)
{
    /* In its own process group the child does not get the terminal's Ctrl-C. We stop it instead. */
    setpgid(0, 0);
    signal(SIGTTOU, SIG_IGN);
    signal(SIGTERM, SIG_DFL);
    sigset_t blocked;
    sigemptyset(&blocked);
    /* A scheduler sends SIGTERM to all, and a launcher would kill ranks that are still saving. */
    if (launch.takes_sigterm || launch.launcher)
        sigaddset(&blocked, SIGTERM);
    sigprocmask(SIG_SETMASK, &blocked, NULL);
    if (launch.log)
        dup2(launch.log, STDERR_FILENO);
    /* Standard output is for results alone. */
    dup2(STDERR_FILENO, STDOUT_FILENO);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    /* Only SIGKILL is sure to end a child that is stopped or busy. */
    int last_signal = launch.takes_sigterm ? SIGTERM : SIGKILL;
    if (launch.launcher) { /* it ends its ranks and removes its files */
        last_signal = SIGHUP;
        signal(SIGHUP, SIG_DFL);
        signal(SIGUSR1, SIG_DFL);
    }
    prctl(PR_SET_PDEATHSIG, last_signal);
    if (getppid() != parent)
        raise(last_signal);
    execvp(launch.launcher ? words[0] : path, (char *const *)words);
    _exit(CANNOT_EXECUTE);
}

bool mf_child_start(mf_child *child, mf_launch launch, mf_error *error)
{
    char *path = mf_path_beside_self(launch.arguments[0]);
    const char **words = command_line(path, launch);
    pid_t parent = getpid(), pid = access(path, X_OK) == 0 ? fork() : -1;
    if (pid == 0)
        become(path, words, launch, parent);
    *child = (mf_child){.program = launch.arguments[0],
                        .pid = pid,
                        .has_ranks = launch.launcher != NULL,
                        .ended = pid < 0,
                        .start_errno = pid < 0 ? errno : 0,
                        .stopped_since = INFINITY};
    if (pid < 0)
        mf_error_set(error, MF_LOST, "cannot start %s: %s", path, strerror(child->start_errno));
    free(words);
    free(path);
    return pid > 0;
}

void mf_child_update(mf_child *child)
{
    while (!child->ended) {
        siginfo_t news = {0};
        int changes = WSTOPPED | WCONTINUED | WNOHANG;
        /* Until the child is reaped, its pid cannot be reused, so it still names its process
         * group. */
        if (waitid(P_PID, (id_t)child->pid, &news, WEXITED | WNOHANG | WNOWAIT) == 0 && news.si_pid)
            mf_child_kill(child);
        else if (waitid(P_PID, (id_t)child->pid, &news, changes) == 0 && news.si_pid)
            child->stopped_since = news.si_code == CLD_STOPPED ? mf_now() : INFINITY;
        else
            return;
    }
}

void mf_child_terminate(const mf_child *child)
{
    if (child->ended)
        return;
    kill(child->pid, child->has_ranks ? SIGUSR1 : SIGTERM); /* launchers pass SIGUSR1 on */
    kill(child->pid, SIGCONT);
}

void mf_child_kill(mf_child *child)
{
    if (child->ended)
        return;
    kill(-child->pid, SIGKILL);
    kill(child->pid, SIGKILL);
    while (waitpid(child->pid, &child->how, 0) < 0 && errno == EINTR)
        continue;
    child->ended = true;
}

static bool ranks_lost(const mf_child *launcher, mf_error *error)
{
    const char *program = launcher->program;
    int status = WEXITSTATUS(launcher->how);
    if (WIFSIGNALED(launcher->how))
        return mf_fail(error, MF_LOST,
                       "the MPI launcher of %s (process %d) was killed by signal %d (%s)", program,
                       launcher->pid, WTERMSIG(launcher->how), strsignal(WTERMSIG(launcher->how)));
    if (status == CANNOT_EXECUTE)
        return mf_fail(
            error, MF_LOST,
            "cannot start the ranks of %s: is mpiexec, or what MOFETTE_MPIEXEC names, on the PATH?",
            program);
    if (status > BY_SIGNAL && status <= BY_SIGNAL + SIGRTMAX)
        return mf_fail(error, MF_LOST, "a rank of %s was killed by signal %d (%s)", program,
                       status - BY_SIGNAL, strsignal(status - BY_SIGNAL));
    return mf_fail(error, MF_LOST,
                   "the ranks of %s exited unexpectedly with status %d; "
                   "OMPI_MCA_orte_execute_quiet=0 lets mpiexec say why",
                   program, status);
}

bool mf_child_lost(const mf_child *child, mf_error *error)
{
    if (child->start_errno)
        return mf_fail(error, MF_LOST, "cannot start %s: %s", child->program,
                       strerror(child->start_errno));
    if (child->has_ranks)
        return ranks_lost(child, error);
    if (WIFSIGNALED(child->how))
        return mf_fail(error, MF_LOST, "%s (process %d) was killed by signal %d (%s)",
                       child->program, child->pid, WTERMSIG(child->how),
                       strsignal(WTERMSIG(child->how)));
    return mf_fail(error, MF_LOST, "%s (process %d) exited unexpectedly with status %d",
                   child->program, child->pid, WEXITSTATUS(child->how));
}

bool mf_child_is_well(const mf_child *child, double stop_limit, mf_error *error)
{
    if (child->ended)
        return mf_child_lost(child, error);
    if (mf_now() - child->stopped_since > stop_limit)
        return mf_fail(error, MF_LOST, "%s (process %d) has been stopped for more than %g s",
                       child->program, child->pid, stop_limit);
    return true;
}

bool mf_child_refused(const mf_child *child)
{
    return child->ended && WIFEXITED(child->how) && WEXITSTATUS(child->how) == MF_BAD_INPUT;
}
