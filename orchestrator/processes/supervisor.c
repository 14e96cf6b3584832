#include "orchestrator/processes/supervisor.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zmq.h>

#include "protocol/base/clock.h"
#include "protocol/base/memory.h"

static const double seconds_to_end = 2;

static sigset_t watched_signals(void)
{
    static const int always[] = {SIGCHLD, SIGINT, SIGTERM, SIGPIPE};
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < MF_COUNT(always); i++)
        sigaddset(&set, always[i]);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* as by nohup */
        sigaddset(&set, SIGHUP);
    return set;
}

bool mf_supervisor_open(mf_supervisor *supervisor, double patience, mf_error *error)
{
    sigset_t watched = watched_signals();
    *supervisor = (mf_supervisor){.patience = patience};
    signal(SIGCHLD, SIG_DFL); /* if it came ignored, children would vanish without a status */
    sigprocmask(SIG_BLOCK, &watched, &supervisor->former_mask);
    supervisor->signal_descriptor = signalfd(-1, &watched, SFD_NONBLOCK | SFD_CLOEXEC);
    supervisor->context = supervisor->signal_descriptor >= 0 ? zmq_ctx_new() : NULL;
    if (supervisor->context)
        return true;
    mf_error_set(error, MF_FAILED, "cannot watch processes: %s", strerror(errno));
    mf_supervisor_close(supervisor);
    return false;
}

static void read_signals(mf_supervisor *supervisor)
{
    struct signalfd_siginfo news;
    while (read(supervisor->signal_descriptor, &news, sizeof news) == sizeof news) {
        int number = (int)news.ssi_signo;
        if (number != SIGCHLD && !supervisor->signal)
            supervisor->signal = number;
        for (size_t i = 0; number == SIGCHLD && i < supervisor->n_children; i++)
            mf_child_update(&supervisor->children[i]);
    }
}

void mf_supervisor_close(mf_supervisor *supervisor)
{
    mf_error unheeded;
    mf_supervisor_stop(supervisor, &unheeded);
    if (supervisor->context)
        zmq_ctx_term(supervisor->context);
    mf_socket_folder_remove(&supervisor->sockets);
    if (supervisor->signal_descriptor >= 0) {
        read_signals(supervisor);
        close(supervisor->signal_descriptor);
    }
    free(supervisor->children);
    sigprocmask(SIG_SETMASK, &supervisor->former_mask, NULL);
}

bool mf_supervisor_start(mf_supervisor *supervisor, mf_launch launch, mf_error *error)
{
    supervisor->children = mf_grow(supervisor->children, &supervisor->capacity,
                                   supervisor->n_children + 1, sizeof(mf_child));
    if (!mf_child_start(&supervisor->children[supervisor->n_children], launch, error))
        return false;
    supervisor->n_children++;
    return true;
}

void mf_supervisor_wait(mf_supervisor *supervisor, void *socket, double timeout)
{
    zmq_pollitem_t items[] = {{.fd = supervisor->signal_descriptor, .events = ZMQ_POLLIN},
                              {.socket = socket, .events = ZMQ_POLLIN}};
    zmq_poll(items, socket ? 2 : 1, (long)ceil(1e3 * fmax(timeout, 0)));
    read_signals(supervisor);
}

bool mf_supervisor_check(const mf_supervisor *supervisor, mf_error *error)
{
    for (size_t i = 0; i < supervisor->n_children; i++) {
        const mf_child *child = &supervisor->children[i];
        if (child->ended)
            return mf_child_lost(child, error);
        if (mf_now() - child->stopped_since > supervisor->patience)
            return mf_fail(error, MF_LOST, "%s (process %d) has been stopped for more than %g s",
                           child->program, child->pid, supervisor->patience);
    }
    return true;
}

bool mf_supervisor_interruption(const mf_supervisor *supervisor, mf_error *error)
{
    return mf_fail(error, MF_FAILED, "interrupted by signal %d (%s)", supervisor->signal,
                   strsignal(supervisor->signal));
}

/* A NULL `program` stands for all. */
void mf_supervisor_await(mf_supervisor *supervisor, const char *program)
{
    double deadline = mf_now() + seconds_to_end;
    for (size_t i = 0; i < supervisor->n_children; i++) {
        const mf_child *child = &supervisor->children[i];
        if (program && strcmp(child->program, program) != 0)
            continue;
        while (!child->ended && mf_now() < deadline)
            mf_supervisor_wait(supervisor, NULL, deadline - mf_now());
    }
}

bool mf_supervisor_stop(mf_supervisor *supervisor, mf_error *error)
{
    for (size_t i = supervisor->n_children; i-- > 0;)
        mf_child_terminate(&supervisor->children[i]);
    mf_supervisor_await(supervisor, NULL);
    bool ok = true;
    for (size_t i = 0; i < supervisor->n_children; i++) {
        mf_child *child = &supervisor->children[i];
        mf_child_kill(child);
        if (ok && WIFEXITED(child->how) && WEXITSTATUS(child->how) != 0)
            ok = mf_child_lost(child, error);
    }
    supervisor->n_children = 0;
    return ok;
}
