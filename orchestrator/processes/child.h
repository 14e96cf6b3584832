/* One of Mofette's programs, running as a child that cannot outlive this process. */
#ifndef MF_CHILD_H
#define MF_CHILD_H

#include <sys/types.h>

#include "protocol/base/error.h"

typedef struct {
    const char *program; /* borrowed */
    pid_t pid;
    bool has_ranks; /* the process is their launcher */
    bool ended;
    int how;              /* waitpid's status, once it has ended */
    int start_errno;      /* why it never ran, or 0 */
    double stopped_since; /* by mf_now; infinite while it is not stopped */
} mf_child;

typedef struct {
    const char *const *arguments; /* NULL-terminated; the first is a program beside our own */
    /* NULL, or the words of an MPI launcher, which is sought on the PATH and runs the program. */
    const char *const *launcher;
    /* The child must clean up, so it gets SIGTERM instead of SIGKILL when this process dies. It
     * starts with SIGTERM blocked, and unblocks it when it is ready. */
    bool takes_sigterm;
    bool replaceable; /* it holds no state, so it can be restarted */
    int log;          /* a descriptor for all its output; 0 is our standard error */
} mf_launch;

/* Call this from the main thread: a child ends with the thread that started it. */
bool mf_child_start(mf_child *child, mf_launch launch, mf_error *error);
/* Notes whether it has ended, been stopped or been continued. Never waits. */
void mf_child_update(mf_child *child);
/* Asks it to end, even if it is stopped. */
void mf_child_terminate(const mf_child *child);
/* Ends it, and whatever it started, and waits for that. */
void mf_child_kill(mf_child *child);
/* Says how it ended, as MF_LOST. Returns false. */
bool mf_child_lost(const mf_child *child, mf_error *error);
/* False, with MF_LOST, if it has ended or has been stopped for more than `stop_limit` seconds. */
bool mf_child_is_well(const mf_child *child, double stop_limit, mf_error *error);
/* Whether it has ended with the status for bad input. */
bool mf_child_refused(const mf_child *child);

#endif
