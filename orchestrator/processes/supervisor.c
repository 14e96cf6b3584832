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

static const double seconds_to_end = 2, longest_stop = 5;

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

bool mf_supervisor_open(mf_supervisor *supervisor, double timeout, mf_error *error)
{
    sigset_t watched = watched_signals();
    *supervisor = (mf_supervisor){.timeout = timeout};
    signal(SIGCHLD, SIG_DFL); /* if ignored, children would be reaped without a status */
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
        bool stops = number != SIGCHLD && !(number == SIGPIPE && supervisor->outlives_its_reader);
        if (stops && supervisor->requests_to_stop++ == 0)
            supervisor->signal = number;
        for (size_t i = 0; number == SIGCHLD && i < supervisor->n_slots; i++)
            mf_child_update(&supervisor->slots[i].child);
    }
}

void mf_supervisor_close(mf_supervisor *supervisor)
{
    mf_error unheeded;
    mf_supervisor_stop(supervisor, &unheeded);
    if (supervisor->context)
        zmq_ctx_term(supervisor->context);
    mf_socket_folder_remove(&supervisor->sockets);
    mf_socket_folder_remove(&supervisor->mpi_files);
    if (supervisor->signal_descriptor >= 0) {
        read_signals(supervisor);
        close(supervisor->signal_descriptor);
    }
    free(supervisor->slots);
    sigprocmask(SIG_SETMASK, &supervisor->former_mask, NULL);
}

bool mf_supervisor_start(mf_supervisor *supervisor, mf_launch launch, mf_error *error)
{
    supervisor->slots = mf_grow(supervisor->slots, &supervisor->capacity, supervisor->n_slots + 1,
                                sizeof(mf_child_slot));
    return mf_child_slot_open(&supervisor->slots[supervisor->n_slots++], launch, error);
}

static bool is_restarted(const mf_supervisor *supervisor, const mf_child_slot *slot)
{
    return slot->launch.replaceable && supervisor->replacing != MF_REPLACE_NEVER;
}

static void replace_children(mf_supervisor *supervisor)
{
    bool forever = supervisor->replacing == MF_REPLACE_FOREVER;
    /* Well below the timeout, so that a replacement can still answer in time. */
    double stop_limit = fmin(supervisor->timeout / 4, longest_stop);
    if (forever && supervisor->signal)
        return;
    for (size_t i = 0; i < supervisor->n_slots && supervisor->loss.status == MF_OK; i++) {
        mf_child_slot *slot = &supervisor->slots[i];
        /* A broker that exits normally removes the socket folder. */
        if (is_restarted(supervisor, slot) &&
            mf_child_slot_review(slot, stop_limit, forever, &supervisor->loss) &&
            mf_now() >= slot->due &&
            mf_socket_folder_restore(&supervisor->sockets, &supervisor->loss))
            mf_child_slot_restart(slot);
    }
}

void mf_supervisor_wait(mf_supervisor *supervisor, void *socket, double timeout)
{
    for (size_t i = 0; i < supervisor->n_slots; i++)
        if (is_restarted(supervisor, &supervisor->slots[i]))
            timeout = fmin(timeout, supervisor->slots[i].due - mf_now());
    zmq_pollitem_t items[] = {{.fd = supervisor->signal_descriptor, .events = ZMQ_POLLIN},
                              {.socket = socket, .events = ZMQ_POLLIN}};
    zmq_poll(items, socket ? 2 : 1, (long)ceil(1e3 * fmax(timeout, 0)));
    for (size_t i = 0; items[1].revents && i < supervisor->n_slots; i++)
        supervisor->slots[i].deaths = 0;
    read_signals(supervisor);
    replace_children(supervisor);
}

bool mf_supervisor_check(const mf_supervisor *supervisor, mf_error *error)
{
    if (supervisor->loss.status != MF_OK) {
        *error = supervisor->loss;
        return false;
    }
    for (size_t i = 0; i < supervisor->n_slots; i++) {
        const mf_child_slot *slot = &supervisor->slots[i];
        if (!is_restarted(supervisor, slot) &&
            !mf_child_is_well(&slot->child, supervisor->timeout, error))
            return false;
    }
    return true;
}

bool mf_supervisor_saw_refusal(const mf_supervisor *supervisor)
{
    for (size_t i = 0; i < supervisor->n_slots; i++)
        if (mf_child_refused(&supervisor->slots[i].child))
            return true;
    return false;
}

bool mf_supervisor_interruption(const mf_supervisor *supervisor, mf_error *error)
{
    return mf_fail(error, MF_FAILED, "interrupted by signal %d (%s)", supervisor->signal,
                   strsignal(supervisor->signal));
}

/* A NULL `program` stands for all. */
static bool runs(const mf_child *child, const char *program)
{
    return !child->ended && (!program || strcmp(child->program, program) == 0);
}

static bool any_runs(const mf_supervisor *supervisor, const char *program)
{
    for (size_t i = 0; i < supervisor->n_slots; i++)
        if (runs(&supervisor->slots[i].child, program))
            return true;
    return false;
}

void mf_supervisor_await(mf_supervisor *supervisor, const char *program)
{
    double deadline = mf_now() + seconds_to_end;
    while (any_runs(supervisor, program) && mf_now() < deadline)
        mf_supervisor_wait(supervisor, NULL, deadline - mf_now());
}

static void terminate(mf_supervisor *supervisor, const char *program)
{
    supervisor->replacing = MF_REPLACE_NEVER;
    for (size_t i = supervisor->n_slots; i-- > 0;)
        if (runs(&supervisor->slots[i].child, program))
            mf_child_terminate(&supervisor->slots[i].child);
}

void mf_supervisor_drain(mf_supervisor *supervisor, const char *program, double timeout)
{
    double deadline = mf_now() + timeout;
    terminate(supervisor, program);
    while (any_runs(supervisor, program) && mf_now() < deadline && supervisor->requests_to_stop < 2)
        mf_supervisor_wait(supervisor, NULL, deadline - mf_now());
}

bool mf_supervisor_stop(mf_supervisor *supervisor, mf_error *error)
{
    terminate(supervisor, NULL);
    mf_supervisor_await(supervisor, NULL);
    bool ok = true;
    for (size_t i = 0; i < supervisor->n_slots; i++) {
        mf_child_slot *slot = &supervisor->slots[i];
        mf_child *child = &slot->child;
        mf_child_kill(child);
        bool already_noted = isfinite(slot->due);
        if (ok && !already_noted && WIFEXITED(child->how) && WEXITSTATUS(child->how) != 0)
            ok = mf_child_lost(child, error);
        mf_child_slot_close(slot);
    }
    supervisor->n_slots = 0;
    return ok;
}
